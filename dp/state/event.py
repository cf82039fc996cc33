"""The base of all events, and the registry that every transport reads."""

import functools
import importlib
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar, Literal, TypeVar, dataclass_transform, get_args

from attrs import field, frozen

from dp.state import events
from dp.state.codec import InvalidError, dump, load, shown
from dp.state.model import AppState

Permission = Literal["view", "operate", "edit", "administer"]
PERMISSIONS: tuple[Permission, ...] = get_args(Permission)


class RefusedError(Exception):
    """A well-formed action makes no sense in the present state."""


# Subclasses inherit __eq__ and __repr__ from Event. Generating them for each class would slow startup by 0.1 s.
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
        """Names the control that is being dragged, if any. A run of events with one name is one undo step."""
        return ""

    def params(self) -> dict[str, Any]:
        data: dict[str, Any] = dump(self)
        del data["at"]
        return data


class Action(Event):
    """Something that a person asks for. Its docstring is its entry in the API reference."""

    permission: ClassVar[Permission] = "administer"  # What a network client needs to send this action.
    is_panic: ClassVar[bool] = False  # Whether the action skips every queue and rate limit.
    blocked_by_panic: ClassVar[bool] = True
    undoable = True
    destructive: ClassVar[bool] = False  # Whether the settings are backed up before it applies.


class Fact(Event):
    """Something that happened. Only dp itself reports one."""


E = TypeVar("E", bound=Event)


@functools.cache
def import_every_event() -> None:
    for module in pkgutil.iter_modules(events.__path__):
        importlib.import_module(f"{events.__name__}.{module.name}")


class _Registry(Mapping[str, type[E]]):
    """Event classes by name. The first lookup imports every event module, which the engine never needs to do."""

    def __init__(self) -> None:
        self.registered: dict[str, type[E]] = {}

    def __getitem__(self, name: str) -> type[E]:
        if name not in self.registered:
            import_every_event()
        return self.registered[name]

    def __iter__(self) -> Iterator[str]:
        import_every_event()
        return iter(self.registered)

    def __len__(self) -> int:
        import_every_event()
        return len(self.registered)


ACTIONS, EVENTS = _Registry[Action](), _Registry[Event]()


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def event(name: str) -> Callable[[type[E]], type[E]]:
    """Makes a class frozen, and registers it under `name`."""

    def register(plain: type[E]) -> type[E]:
        if name in EVENTS.registered:
            raise TypeError(f"two events are named {name}")
        cls = EVENTS.registered[name] = _frozen(plain)
        cls.type = name
        if issubclass(cls, Action):
            ACTIONS.registered[name] = cls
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
