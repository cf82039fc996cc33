"""The state as JSON data, and the differences between two states."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import attrs

from dp.state.codec import dump
from dp.state.model import AppState, History

Path = tuple[str | int, ...]


class Change(NamedTuple):
    path: Path
    old: Any
    new: Any


def _steps(history: History) -> dict[str, int]:
    return {"undo": len(history.past), "redo": len(history.future)}


def view(state: AppState) -> dict[str, Any]:
    """Returns the whole state as JSON data. The undo history is reduced to its lengths."""
    return {**dump(attrs.evolve(state, history=History())), "history": _steps(state.history)}


def changes(old: Any, new: Any, path: Path = ()) -> Iterator[Change]:
    """The smallest values to replace in the view of `old` to get that of `new`."""
    if old is new:
        return
    if isinstance(new, History):
        yield from changes(_steps(old), _steps(new), path)
    elif type(old) is type(new) and attrs.has(type(new)):
        for field in attrs.fields(type(new)):
            yield from changes(getattr(old, field.name), getattr(new, field.name), (*path, field.name))
    elif isinstance(old, tuple) and isinstance(new, tuple) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from changes(*pair, (*path, index))
    elif isinstance(old, Mapping) and isinstance(new, Mapping) and old.keys() == new.keys():
        for key in new:
            yield from changes(old[key], new[key], (*path, key))
    elif old != new:
        yield Change(path, old, new)


def patch(old: Any, new: Any) -> list[dict[str, Any]]:
    return [{"path": list(change.path), "value": dump(change.new)} for change in changes(old, new)]


def patched(data: Any, steps: list[dict[str, Any]]) -> Any:
    """A copy of JSON data with a patch applied. What is untouched is shared."""

    def put(node: Any, path: list[Any], value: Any) -> Any:
        if not path:
            return value
        copy = node.copy()
        copy[path[0]] = put(node[path[0]], path[1:], value)
        return copy

    for step in steps:
        data = put(data, step["path"], step["value"])
    return data
