"""Converts between frozen classes and JSON data, strictly: nothing is coerced, dropped or guessed."""

import functools
import math
import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import attrs
import cattrs
from cattrs.gen import make_dict_structure_fn

T = TypeVar("T")
Hook = Callable[[Any, Any], Any]
LONGEST_PATH = 200


class InvalidError(ValueError):
    """Data has the wrong shape or is out of range. The message says where."""


def shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 40 else text[:37] + "..."


@attrs.frozen
class Range:
    low: float
    high: float

    def __call__(self, value: float) -> None:
        if not self.low <= value <= self.high:
            raise InvalidError(f"must be from {self.low:g} to {self.high:g}, not {shown(value)}")


def range_of(hint: Any) -> Range | None:
    """The Range in a type hint, which may be optional."""
    return hint if isinstance(hint, Range) else next(filter(None, map(range_of, get_args(hint))), None)


@attrs.frozen
class Longest:
    length: int

    def __call__(self, value: Any) -> None:
        if len(value) > self.length:
            unit = "characters" if isinstance(value, str) else "items"
            raise InvalidError(f"must have at most {self.length} {unit}, not {len(value)}")


@attrs.frozen(eq=False)
class Rule:
    """A check of a value, with the JSON Schema keywords that describe as much of the check as they can."""

    keywords: Mapping[str, Any]
    check: Callable[[Any], None]

    def __call__(self, value: Any) -> None:
        self.check(value)


def rule(**keywords: Any) -> Callable[[Callable[[Any], None]], Rule]:
    return functools.partial(Rule, keywords)


_CONTROLS = r"\x00-\x1f\x7f-\x9f"


@rule(pattern=f"^[^{_CONTROLS}]*$")
def _one_line(text: str) -> None:
    if re.search(f"[{_CONTROLS}]", text):
        raise InvalidError("must not contain control characters")
    if re.search(r"[\ud800-\udfff]", text):
        raise InvalidError("is not valid Unicode")


Name = Annotated[str, Longest(256), _one_line]
PathText = Annotated[str, Longest(4096), _one_line]


def _number(value: Any, _: Any) -> float:
    if type(value) is float and math.isfinite(value):
        return value
    if type(value) is int and abs(value) < 2**63:
        return float(value)
    raise InvalidError(f"must be a finite number, not {shown(value)}")


def _integer(value: Any, _: Any) -> int:
    if (type(value) is int or (type(value) is float and value.is_integer())) and abs(value) < 2**63:
        return int(value)
    raise InvalidError(f"must be a whole number, not {shown(value)}")


def _only(kind: Any, description: str, then: Hook = lambda value, _: value) -> Hook:
    def hook(value: Any, wanted: Any) -> Any:
        if not isinstance(value, kind):
            raise InvalidError(f"must be {description}, not {shown(value)}")
        return then(value, wanted)

    return hook


def _one_of(wanted: Any) -> Hook:
    choices = get_args(wanted)

    def hook(value: Any, _: Any) -> Any:
        if value not in choices:
            raise InvalidError(f"must be one of {', '.join(map(repr, choices))}, not {shown(value)}")
        return value

    return hook


def _constrained(wanted: Any) -> Hook:
    base, *checks = get_args(wanted)
    structure = _converter.get_structure_hook(base)

    def hook(value: Any, _: Any) -> Any:
        result = structure(value, base)
        for check in checks:
            check(result)
        return result

    if not isinstance(checks[0], Range):
        return hook
    low, high = checks[0].low, checks[0].high
    # A fast path for floats, since fader moves are most of any log.
    return lambda value, _: value if type(value) is base and low <= value <= high else hook(value, _)


def _fields_of(cls: Any) -> Hook:
    return _only(dict, "an object", make_dict_structure_fn(cls, _converter, _cattrs_forbid_extra_keys=True))


def _items_of(wanted: Any) -> Hook:
    as_list = list[get_args(wanted)[0]]  # type: ignore[misc, valid-type]
    structure = _converter.get_structure_hook(as_list)
    return _only(list, "a list", lambda value, _: tuple(structure(value, as_list)))


def _entries_of(wanted: Any) -> Hook:
    as_dict = dict[get_args(wanted)]  # type: ignore[misc, valid-type]
    return _only(dict, "an object", _converter.get_structure_hook(as_dict))


def _is(form: object) -> Callable[[Any], bool]:
    return lambda hint: bool(get_origin(hint) == form)


_converter = cattrs.Converter(unstruct_collection_overrides={tuple: list})
_converter.register_structure_hook(float, _number)
_converter.register_structure_hook(int, _integer)
_converter.register_structure_hook(bool, _only(bool, "true or false"))
_converter.register_structure_hook(str, _only(str, "text"))
_converter.register_structure_hook_factory(_is(Literal), _one_of)
_converter.register_structure_hook_factory(_is(Annotated), _constrained)
_converter.register_structure_hook_factory(attrs.has, _fields_of)
_converter.register_structure_hook_factory(_is(tuple), _items_of)
_converter.register_structure_hook_factory(_is(Mapping), _entries_of)


_hook_for: Callable[[Any], Hook] = functools.cache(_converter.get_structure_hook)


def _explain(error: BaseException, wanted: type | None) -> str:
    if isinstance(error, KeyError):
        return "is missing"
    if isinstance(error, cattrs.ForbiddenExtraKeysError):
        known = [field.name for field in attrs.fields(error.cl) if field.name != "at"]
        return f"has no field {shown(min(error.extra_fields))} (it takes: {', '.join(known) or 'nothing'})"
    return str(error)


def load(data: Any, cls: type[T], what: str = "") -> T:
    """Builds `cls` from JSON data. `what` names the data in an error."""
    try:
        return _hook_for(cls)(data, cls)  # type: ignore[no-any-return]
    except InvalidError as error:
        raise InvalidError(f"{what or 'the value'} {error}") from None
    except cattrs.BaseValidationError as error:
        problem, _, path = cattrs.transform_error(error, "", _explain)[0].rpartition(" @ ")
        if len(path) > LONGEST_PATH:  # The path has the data's own keys in it, which may be any length.
            path = f"{path[: LONGEST_PATH // 2]}...{path[-LONGEST_PATH // 2 :]}"
        raise InvalidError(f"{(what + path).lstrip('.') or 'the data'} {problem}") from None


def dump(value: object) -> Any:
    return _converter.unstructure(value)
