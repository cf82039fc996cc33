"""Prints dp/ui_web/core/state.d.ts from the state's classes and the action registry."""

import json
from collections.abc import Iterator, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import attrs

from dp.state.event import ACTIONS
from dp.state.model import AppState, History
from dp.state.snapshot import Telemetry

PLAIN = {bool: "boolean", int: "number", float: "number", str: "string", NoneType: "null", Any: "unknown"}


def _type(hint: Any, classes: list[Any], partial: bool = False) -> str:
    """Adds the classes that it meets to `classes`."""
    origin, args = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return _type(args[0], classes, partial)
    if origin is Literal:
        return " | ".join(map(json.dumps, args))
    if origin in (Union, UnionType):
        return " | ".join(_type(arg, classes, partial) for arg in args)
    if origin is tuple:
        return f"Array<{_type(args[0], classes)}>"
    if origin is Mapping:
        return f"Record<string, {_type(args[1], classes)}>"
    if hint is History:
        return "{ undo: number; redo: number }"
    if not attrs.has(hint):
        return PLAIN[hint]
    classes += [hint] * (hint not in classes)
    return f"Partial<{hint.__name__}>" if partial else str(hint.__name__)


def _fields(cls: Any, classes: list[Any], given: bool = False) -> str:
    """What a client gives may leave out whatever has a default."""
    return "; ".join(
        f"{field.name}{'?' * (given and field.default is not attrs.NOTHING)}: {_type(field.type, classes, given)}"
        for field in attrs.fields(cls)
        if not (given and field.name == "at")
    )


def lines() -> Iterator[str]:
    classes: list[Any] = [AppState, Telemetry]
    yield "// Written by scripts/make_types.py.\nexport interface Actions {"
    yield from (f"  {name}: {{ {_fields(action, classes, given=True)} }};" for name, action in sorted(ACTIONS.items()))
    yield "}"
    for cls in classes:  # It grows as it is walked.
        yield f"export interface {cls.__name__} {{ {_fields(cls, classes)} }}"


if __name__ == "__main__":
    print(*lines(), sep="\n")
