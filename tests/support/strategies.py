"""Events drawn from the registry, so that a new one is covered as soon as it exists."""

from collections.abc import Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import attrs
from hypothesis import strategies as st

from dp.effects.catalogue import CATALOGUE
from dp.state.codec import InvalidError, Range
from dp.state.event import EVENTS, parse_event

WORDS = st.sampled_from(
    [*CATALOGUE, "amount", "target_lufs", "none", "demo", "게임", "", "http://a.test", "3-4", "monitor"]
)
SCALARS = {
    bool: st.booleans(),
    int: st.integers(0, 9),
    float: st.floats(-20, 60),
    str: WORDS,
    NoneType: st.none(),
}


def data_for(hint):
    origin, args = get_origin(hint), get_args(hint)
    if origin is Annotated:
        limits = next((check for check in args[1:] if isinstance(check, Range)), None)
        if limits is None:
            return data_for(args[0])
        if args[0] is int:
            return st.integers(limits.low, min(limits.high, limits.low + 6))
        return st.floats(limits.low, limits.high)
    if origin is Literal:
        return st.sampled_from(args)
    if origin in (Union, UnionType):
        return st.one_of(*map(data_for, args))
    if origin is tuple:
        return st.lists(data_for(args[0]), max_size=2)
    if origin is Mapping:
        return st.dictionaries(WORDS, data_for(args[1]), max_size=2)
    if attrs.has(hint):
        fields = [field for field in attrs.fields(hint) if field.name != "at"]
        required = {f.name: data_for(f.type) for f in fields if f.default is attrs.NOTHING}
        optional = {f.name: data_for(f.type) for f in fields if f.name not in required}
        return st.fixed_dictionaries(required, optional=optional)
    return st.integers(0, 3) if hint is Any else SCALARS[hint]


def _valid(name, data):
    try:
        return parse_event(name, data)
    except InvalidError:
        return None


def _one(name):
    return data_for(EVENTS[name]).map(lambda data: _valid(name, data))


def event_lists(most=30):
    any_event = st.one_of(*map(_one, sorted(EVENTS)))
    return st.lists(any_event, min_size=most // 3, max_size=most).map(lambda drawn: [e for e in drawn if e])
