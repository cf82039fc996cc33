"""Helpers that build OpenAPI operations."""

from typing import Any

from dp.io.server.api.schemas import Schema, object_of, schema_of


def json_content(schema: Schema, description: str = "") -> Schema:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def body_of(cls: type) -> Schema:
    """The request body for a class. It is optional if every field is."""
    schema = schema_of(cls)
    return {**json_content(schema), "required": bool(schema["required"])}


def operation(summary: str, result: Schema, **more: Any) -> Schema:
    problem = json_content(
        object_of(error=schema_of(str)),
        "Invalid (400), not logged in (401), not allowed (403), refused (409) or blocked by panic (423)",
    )
    return {"summary": summary, "responses": {"200": json_content(result, "Done"), "4XX": problem}, **more}
