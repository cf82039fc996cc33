"""The base of all events, and the registry that every transport reads."""

import functools
import importlib
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar, TypeVar, dataclass_transform

from attrs import field, frozen

from dp.state import events
from dp.state.codec import InvalidError, dump, load, shown
from dp.state.model import AppState


class RefusedError(Exception):
    """A well-formed action makes no sense in the present state."""


# Event has the other methods. Compiling them again for every class would add a tenth of a second to the start.
_frozen = frozen(slots=False, eq=False, repr=False, match_args=False)


@frozen(slots=False, eq=False, repr=False)
class Event:
    type: ClassVar[str]
    undoable: ClassVar[bool] = False  # Whether a change that it makes to Setup is a step of undo.
    at: float = field(default=0.0, kw_only=True)  # Seconds since 1970, stamped by the store.

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.type, *vars(self).values()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"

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


class Action(Event):
    """Something that a person asks for. Its docstring is its entry in the API reference."""

    blocked_by_panic: ClassVar[bool] = True
    undoable = True
    destructive: ClassVar[bool] = False  # Whether it leaves a backup of what it replaces.


class Fact(Event):
    """Something that happened. Only dp itself reports one."""


E = TypeVar("E", bound=Event)


@functools.cache
def import_every_event() -> None:
    for module in pkgutil.iter_modules(events.__path__):
        importlib.import_module(f"{events.__name__}.{module.name}")


class _Registry(Mapping[str, type[E]]):
    """It is completed when it is first read. The engine never reads it, and starts sooner for that."""

    def __init__(self) -> None:
        self.so_far: dict[str, type[E]] = {}

    def __getitem__(self, name: str) -> type[E]:
        if name not in self.so_far:
            import_every_event()
        return self.so_far[name]

    def __iter__(self) -> Iterator[str]:
        import_every_event()
        return iter(self.so_far)

    def __len__(self) -> int:
        import_every_event()
        return len(self.so_far)


ACTIONS, EVENTS = _Registry[Action](), _Registry[Event]()


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def event(name: str) -> Callable[[type[E]], type[E]]:
    """Makes a class frozen, and registers it under `name`."""

    def register(plain: type[E]) -> type[E]:
        if name in EVENTS.so_far:
            raise TypeError(f"two events are named {name}")
        cls = EVENTS.so_far[name] = _frozen(plain)
        cls.type = name
        if issubclass(cls, Action):
            ACTIONS.so_far[name] = cls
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
