"""The routes for plugins' custom panels."""

from typing import Any

from dp.io.server.api.openapi_parts.operations import json_content
from dp.io.server.api.schemas import Schema, object_of


def _record(**properties: Schema) -> Schema:
    """An object that has every one of its properties."""
    return {**object_of(**properties), "required": list(properties)}


def _array(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _operation(summary: str, result: Schema, body: tuple[str, Schema] | None = None, **more: Any) -> Schema:
    if body:
        more["requestBody"] = {"required": True, "content": {body[0]: {"schema": body[1]}}}
    responses = {"200": json_content(result, "Done"), "default": json_content(_record(error=_TEXT), "Refused")}
    return {"summary": summary, "responses": responses, **more}


_TEXT: Schema = {"type": "string"}
_TEMPLATE = _record(
    id=_TEXT,
    ref=_TEXT,
    parameters=_array(_record(ref=_TEXT, type={"enum": ["float", "switch"]}, steps=_array({"type": "number"}))),
    view=_array({"type": ["string", "object"], "description": "Text, or {tag, attributes, children}"}),
    images={"type": "object", "additionalProperties": _TEXT},
    script=_TEXT,
)
_TEMPLATES, _XML = _record(templates=_array(_TEMPLATE)), ("application/xml", _TEXT)
PANEL_PATHS: Schema = {
    "/api/v1/panels": {
        "get": _operation(
            "The templates in the panels folder.",
            _record(panels=_array(_record(id=_TEXT, ref=_TEXT, file=_TEXT, problem=_TEXT))),
        )
    },
    "/api/v1/panels/of/{identifier}": {
        "get": _operation(
            "A plugin's template, or what is wrong with it.",
            _record(template={"oneOf": [_TEMPLATE, {"type": "null"}]}, xml=_TEXT, problem=_TEXT),
            parameters=[{"name": "identifier", "in": "path", "required": True, "schema": _TEXT}],
        )
    },
    "/api/v1/panels/check": {"post": _operation("Read a PAG file, and keep nothing.", _TEMPLATES, _XML)},
    "/api/v1/panels/install": {"post": _operation("Keep a PAG file's templates.", _TEMPLATES, _XML)},
    "/api/v1/panels/picture": {
        "post": _operation(
            "Open a plugin's own window, and take its picture as a PNG in Base64.",
            _record(png=_TEXT),
            (
                "application/json",
                {**object_of(index={"type": "integer"}, track={"type": "integer"}), "required": ["index"]},
            ),
        )
    },
    "/api/v1/panels/remove": {
        "post": _operation(
            "Remove a plugin's template.",
            _record(ok={"type": "boolean"}),
            ("application/json", {**_record(id=_TEXT), "additionalProperties": False}),
        )
    },
}
