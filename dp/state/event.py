"""The base of all events, and the registry that every transport reads."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, TypeVar, dataclass_transform

from attrs import field, frozen

from dp.state.codec import InvalidError, dump, load, shown
from dp.state.model import AppState


class RefusedError(Exception):
    """A well-formed action makes no sense in the present state."""


@frozen
class Event:
    type: ClassVar[str]
    undoable: ClassVar[bool] = False  # Whether a change that it makes to Setup is a step of undo.
    at: float = field(default=0.0, kw_only=True)  # Seconds since 1970, stamped by the store.

    def apply(self, state: AppState) -> AppState:
        """This event's reducer case. It must be pure."""
        raise NotImplementedError

    def gesture(self) -> str:
        """Names the control, for an event that comes in streams. Such a stream is one edit."""
        return ""

    def params(self) -> dict[str, Any]:
        data: dict[str, Any] = dump(self)
        del data["at"]
        return data


@frozen
class Action(Event):
    """Something that a person asks for. Its docstring is its entry in the API reference."""

    blocked_by_panic: ClassVar[bool] = True
    undoable = True
    destructive: ClassVar[bool] = False  # Whether it leaves a backup of what it replaces.


@frozen
class Fact(Event):
    """Something that happened. Only dp itself reports one."""


E = TypeVar("E", bound=Event)
ACTIONS: dict[str, type[Action]] = {}
EVENTS: dict[str, type[Event]] = {}


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def event(name: str) -> Callable[[type[E]], type[E]]:
    """Makes a class frozen, and registers it under `name`."""

    def register(plain: type[E]) -> type[E]:
        if name in EVENTS:
            raise TypeError(f"two events are named {name}")
        cls = EVENTS[name] = frozen(plain)
        cls.type = name
        if issubclass(cls, Action):
            ACTIONS[name] = cls
        return cls

    return register


def parse_action(name: str, params: Mapping[str, Any]) -> Action:
    if name not in ACTIONS:
        raise InvalidError(f"there is no action {shown(name)}")
    return load(params, ACTIONS[name], name)


def parse_event(name: str, params: Mapping[str, Any]) -> Event:
    if name not in EVENTS:
        raise InvalidError(f"there is no event {shown(name)}")
    return load(params, EVENTS[name], name)
