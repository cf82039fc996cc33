"""Holds the state and its recent log, and tells subscribers. Use it from one event loop."""

import contextlib
import time
from collections import deque
from collections.abc import Callable, Coroutine, Hashable, Iterator
from itertools import islice
from typing import Any, Generic, TypeVar

import anyio
from attrs import evolve

from dp.state.backup_queue import BackUp, BackupQueue, Request
from dp.state.entry import Entry as Entry
from dp.state.event import Action, Event, RefusedError
from dp.state.model import AppState
from dp.state.reducer import attempt
from dp.state.snapshot import Telemetry

T = TypeVar("T")
LOG_LENGTH = 2048


class Signal:
    """Wakes every task that is waiting, any number of times."""

    def __init__(self) -> None:
        self._event: anyio.Event | None = None

    def fire(self) -> None:
        if self._event:
            self._event.set()
            self._event = None

    async def wait(self) -> None:
        self._event = self._event or anyio.Event()
        await self._event.wait()


class Store:
    def __init__(
        self, state: AppState, clock: Callable[[], float] = time.time, back_up: BackUp = lambda state, action: None
    ) -> None:
        """`back_up` is called before a destructive action takes effect, and may refuse it."""
        self.state = state
        self._back_up = back_up
        self._backups: BackupQueue | None = None
        self.seq = 0
        self.changed = Signal()
        self.telemetry = Telemetry()
        self.anything = Signal()  # Fires on an event or on telemetry.
        self._clock = clock
        self._log: deque[Entry] = deque(maxlen=LOG_LENGTH)
        self._asleep: dict[Watch[Any], anyio.Event] = {}
        self._listeners: list[Callable[[Entry], None]] = []

    def dispatch(self, event: Event, source: str = "dp") -> Entry:
        """Applies an event before it returns. It blocks during a backup, so controls and servers use `submit`."""
        problem = ""
        if isinstance(event, Action) and event.destructive and attempt(self.state, event)[1] == "applied":
            try:
                self._back_up(self.state, event)
            except RefusedError as refusal:
                problem = str(refusal)
        return self._commit(event, source, problem)

    def submit(
        self, action: Action, source: str, done: Callable[[Entry], None] = lambda entry: None, sender: Hashable = None
    ) -> None:
        """Dispatches an action and calls `done`: at once, unless a backup must be written first.

        The actions of one `sender` keep their order.
        """
        if not (self._backups and self._backups.defer(Request(action, source, done), sender or object())):
            done(self.dispatch(action, source))

    async def write_backups(self) -> None:
        """While this runs, `submit` writes backups in a thread."""
        async with anyio.create_task_group() as tasks:
            self._backups = BackupQueue(tasks, self._back_up, lambda: self.state, self._commit)
            try:
                await anyio.sleep_forever()
            finally:
                self._backups = None

    def _commit(self, event: Event, source: str, backup_problem: str) -> Entry:
        event = evolve(event, at=round(self._clock(), 3))
        before = self.state
        self.state, outcome, reason = attempt(before, event)
        if backup_problem and outcome == "applied":
            self.state, outcome, reason = before, "refused", backup_problem
        self.seq += 1
        entry = Entry(self.seq, source, event, outcome, reason, before, self.state)
        self._log.append(entry)
        for listener in self._listeners:
            listener(entry)
        # Wake only the watchers whose value changed: checking costs far less than a task switch.
        for watch in [watch for watch in self._asleep if watch.is_stale()]:
            self._asleep.pop(watch).set()
        self.changed.fire()
        self.anything.fire()
        return entry

    def report(self, telemetry: Telemetry) -> None:
        """Publishes meter readings to subscribers. They are not events, so they are not logged."""
        if telemetry != self.telemetry:
            self.telemetry = telemetry
            self.anything.fire()

    def since(self, seq: int) -> list[Entry] | None:
        """The entries after `seq`, or None if the log no longer reaches back that far."""
        missed = self.seq - seq
        return list(islice(reversed(self._log), missed))[::-1] if 0 <= missed <= len(self._log) else None

    @contextlib.contextmanager
    def listening(self, listener: Callable[[Entry], None]) -> Iterator[None]:
        """Calls `listener` for every entry, inside dispatch. It must be quick, and must not dispatch."""
        self._listeners.append(listener)
        try:
            yield
        finally:
            self._listeners.remove(listener)

    def watch(self, select: Callable[[AppState], T]) -> "Watch[T]":
        return Watch(self, select)

    async def until(self, holds: Callable[[AppState], bool]) -> None:
        async for it_holds in self.watch(holds):
            if it_holds:
                return

    async def follow(self, select: Callable[[AppState], T], serve: Callable[[T], Coroutine[Any, Any, None]]) -> None:
        """Runs `serve` on the selected value. When the value changes, `serve` is cancelled and run again."""
        values = self.watch(select)
        value = await anext(values)
        while True:
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(serve, value)
                value = await anext(values)
                tasks.cancel_scope.cancel()


class Watch(Generic[T]):
    """Yields a derived value now and whenever it differs. A slow subscriber gets only the latest."""

    def __init__(self, store: Store, select: Callable[[AppState], T]) -> None:
        self._store, self._select = store, select
        self._last: object = object()

    def __aiter__(self) -> "Watch[T]":
        return self

    async def __anext__(self) -> T:
        while (value := self._select(self._store.state)) == self._last:
            self._store._asleep[self] = woken = anyio.Event()
            try:
                await woken.wait()
            finally:
                self._store._asleep.pop(self, None)
        self._last = value
        return value

    def is_stale(self) -> bool:
        return bool(self._select(self._store.state) != self._last)
