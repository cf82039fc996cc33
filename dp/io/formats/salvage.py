"""Reads as much as it can of data that a person or another release has written, and notes the rest."""

import types
from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

import attrs

from dp.state.codec import InvalidError, Longest, load

Place = tuple[str | int, ...]
MOST_LOSSES = 200  # Data with more faults than this is not worth reading in part.
MOST_RETRIED = 256  # The longest list searched for a clashing item. The search takes quadratic time.


class Loss(NamedTuple):
    place: Place
    why: str
    unknown: bool = False  # dp has no field of that name, as against a bad value in a field that it has.

    def __str__(self) -> str:
        path = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in self.place)
        return "".join(filter(str.isprintable, f"{path.lstrip('.')} {self.why}"))


def _bare(hint: Any) -> Any:
    """The type without its checks, and without `| None`."""
    if get_origin(hint) is Annotated:
        return _bare(get_args(hint)[0])
    if get_origin(hint) in (Union, types.UnionType):
        return _bare(get_args(hint)[0])
    return hint


def matching_name(text: Any, names: Any) -> Any:
    """The name in `names` that matches `text`, ignoring case, spaces, hyphens and underscores. Failing that, `text`."""

    def plain(name: str) -> str:
        return "".join(name.casefold().replace("_", " ").replace("-", " ").split())

    if not isinstance(text, str) or text in names:
        return text
    matches = [name for name in names if isinstance(name, str) and plain(name) == plain(text)]
    return matches[0] if len(matches) == 1 else text


def known_fields(data: dict[str, Any], names: Any, losses: list[Loss], place: Place = ()) -> dict[str, Any]:
    """The entries whose keys match `names`, with those keys corrected. An exact spelling wins over a loose one."""
    known = {key: value for key, value in data.items() if key in names}
    for key in (key for key in data if key not in names):
        if (name := matching_name(key, names)) in names and name not in known:
            known[name] = data[key]
        else:
            _note(
                losses, Loss((*place, key), "is given twice" if name in known else "is not a field", name not in known)
            )
    return known


def with_exact_names(data: Any, hint: Any, losses: list[Loss], place: Place = ()) -> Any:
    """Gives fields and choices their exact names, and drops unknown fields. It checks no value."""
    hint = _bare(hint)
    if attrs.has(hint) and isinstance(data, dict):
        hints = {field.name: field.type for field in attrs.fields(hint)}
        known = known_fields(data, hints, losses, place)
        return {name: with_exact_names(value, hints[name], losses, (*place, name)) for name, value in known.items()}
    if get_origin(hint) is tuple and isinstance(data, list):
        return [with_exact_names(item, get_args(hint)[0], losses, (*place, n)) for n, item in enumerate(data)]
    if get_origin(hint) is Mapping and isinstance(data, dict):
        return {key: with_exact_names(value, get_args(hint)[1], losses, (*place, key)) for key, value in data.items()}
    return matching_name(data, get_args(hint)) if get_origin(hint) is Literal else data


def _note(losses: list[Loss], loss: Loss) -> None:
    losses.append(loss)
    if len(losses) > MOST_LOSSES:
        raise InvalidError(f"it has over {MOST_LOSSES} faults, of which the first is that {losses[0]}")


def _fault(data: Any, hint: Any) -> str:
    try:
        load(data, hint, "it")
    except InvalidError as error:
        text = str(error)
        return text.removeprefix("it ") if text.startswith("it ") else f"is not whole: {text.removeprefix('it.')}"
    return ""


def _spare_for(spare: Any, key: str | int, data: Any) -> Any:
    """The part of the older copy `spare` that matches `data`. A list's item matches only by the same name and id."""
    if isinstance(key, str):
        return spare.get(key, attrs.NOTHING) if isinstance(spare, dict) else attrs.NOTHING
    old = spare[key] if isinstance(spare, list) and key < len(spare) else None
    same = isinstance(old, dict) and isinstance(data, dict) and all(old.get(k) == data.get(k) for k in ("id", "name"))
    return old if same else attrs.NOTHING


def _needs_a_name(cls: Any) -> bool:
    return any(field.name == "name" and field.default is attrs.NOTHING for field in attrs.fields(cls))


def _fitting(items: dict[Any, Any], hint: Any, losses: list[Loss], place: Place) -> list[Any]:
    """Drops items that are valid alone but spoil the list: too many, a repeated name, or a link to a lost item."""
    checks = get_args(hint)[1:] if get_origin(hint) is Annotated else ()
    most = next((check.length for check in checks if isinstance(check, Longest)), len(items))
    if len(items) > most:
        _note(losses, Loss(place, f"has {len(items)} items, and only the first {most} fit"))
        items = dict(list(items.items())[:most])
    if len(items) > MOST_RETRIED or not _fault(list(items.values()), hint):
        return list(items.values())
    for clashing in reversed(items):
        if not _fault(others := [item for key, item in items.items() if key != clashing], hint):
            _note(losses, Loss((*place, clashing), f"does not fit: the list {_fault(list(items.values()), hint)}"))
            return others
    return list(items.values())


def salvaged(data: Any, hint: Any, losses: list[Loss], spare: Any = attrs.NOTHING, place: Place = ()) -> Any:
    """Returns `data` without the smallest parts that fail to load, or NOTHING if none of it loads.

    `spare` is an older copy of the data. A bad value is replaced from there if it can be, and otherwise has its
    default.
    """
    if not _fault(data, hint):
        return data
    bare, kept = _bare(hint), data
    if attrs.has(bare) and isinstance(data, dict):
        hints = {field.name: field.type for field in attrs.fields(bare)}
    elif get_origin(bare) is Mapping and isinstance(data, dict):
        hints = {key: get_args(bare)[1] for key in data}
    elif get_origin(bare) is tuple and isinstance(data, list):
        hints = dict.fromkeys(range(len(data)), get_args(bare)[0])
    else:
        hints = {}
    if hints:
        parts = {
            key: salvaged(part, hints[key], losses, _spare_for(spare, key, part), (*place, key))
            for key, part in (enumerate(data) if isinstance(data, list) else data.items())
        }
        kept = {key: part for key, part in parts.items() if part is not attrs.NOTHING}
        if attrs.has(bare) and "name" not in kept and _needs_a_name(bare):
            kept["name"] = f"Unnamed {place[-1] + 1}" if place and isinstance(place[-1], int) else "Unnamed"
            if "name" not in data:
                _note(losses, Loss((*place, "name"), "is missing"))
        kept = _fitting(kept, hint, losses, place) if isinstance(data, list) else kept
    if not (fault := _fault(kept, hint)):
        return kept
    _note(losses, Loss(place, fault))
    return spare if spare is attrs.NOTHING or not _fault(spare, hint) else attrs.NOTHING
