"""JSON Schema, from the type hints of actions and of the state."""

from collections.abc import Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import attrs

from dp.state.codec import Longest, Range, Rule, dump
from dp.state.event import ACTIONS
from dp.state.model import History

Schema = dict[str, Any]
SCALARS = {bool: "boolean", int: "integer", float: "number", str: "string", NoneType: "null"}


def object_of(**properties: Schema) -> Schema:
    return {"type": "object", "properties": properties}


def list_of(**properties: Schema) -> Schema:
    return {"type": "array", "items": object_of(**properties)}


def _constrained(base: Schema, checks: list[Any]) -> Schema:
    for check in checks:
        if isinstance(check, Range):
            base = {**base, "minimum": check.low, "maximum": check.high}
        elif isinstance(check, Longest):
            base = {**base, "maxLength" if base["type"] == "string" else "maxItems": check.length}
        elif isinstance(check, Rule):
            base = {**base, **check.keywords}
    return base


def _class_schema(cls: Any) -> Schema:
    fields = [field for field in attrs.fields(cls) if field.name != "at"]
    defaults = {f.name: {"default": dump(f.default)} for f in fields if type(f.default) in SCALARS}
    return {
        **object_of(**{field.name: schema_of(field.type) | defaults.get(field.name, {}) for field in fields}),
        "required": [field.name for field in fields if field.default is attrs.NOTHING],
        "additionalProperties": False,
    }


def schema_of(hint: Any) -> Schema:
    origin, args = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return _constrained(schema_of(args[0]), list(args[1:]))
    if origin is Literal:
        return {"type": "string", "enum": list(args)}
    if origin in (Union, UnionType):
        return {"anyOf": list(map(schema_of, args))}
    if origin is tuple:
        return {"type": "array", "items": schema_of(args[0])}
    if origin is Mapping:
        return {"type": "object", "additionalProperties": schema_of(args[1])}
    if hint is History:
        return object_of(undo=schema_of(int), redo=schema_of(int))
    if attrs.has(hint):
        return _class_schema(hint)
    return {} if hint is Any else {"type": SCALARS[hint]}


def summary_of(action: str) -> str:
    return " ".join((ACTIONS[action].__doc__ or "").split())


def action_parameters(action: str) -> dict[str, str]:
    """Each parameter's JSON type."""
    properties = schema_of(ACTIONS[action])["properties"] if action in ACTIONS else {}
    return {name: schema.get("anyOf", [schema])[0]["type"] for name, schema in properties.items()}
