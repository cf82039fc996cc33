"""Who is connected over WebSocket, and what each wants measured. The engine analyses nothing else."""

import contextlib
from collections.abc import Hashable, Iterator, Mapping
from typing import Annotated

from attrs import frozen

from dp.state.analysis import MOST_WATCHED_EFFECTS
from dp.state.codec import Range
from dp.state.events.settings import ClientsCounted
from dp.state.store import Store

LARGEST_ID = 2**31


@frozen
class Watch:
    spectrum: bool = False
    effect: Annotated[int, Range(0, LARGEST_ID)] = 0  # An effect's id, or 0 for none. It needs `spectrum`.

    @classmethod
    def from_query(cls, query: Mapping[str, str]) -> "Watch":
        effect = query.get("effect", "")
        return cls(query.get("spectrum") == "1", int(effect) if effect.isdecimal() and len(effect) < 10 else 0)


class Audience:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._watches: dict[Hashable, Watch] = {}
        self._local: set[Hashable] = set()

    def count(self, local: bool) -> int:
        return len(self._local) if local else len(self._watches) - len(self._local)

    @contextlib.contextmanager
    def joined(self, client: Hashable, local: bool, watch: Watch) -> Iterator[None]:
        if local:
            self._local.add(client)
        self.watch(client, watch)
        try:
            yield
        finally:
            self._local.discard(client)
            del self._watches[client]
            self._report()

    def watch(self, client: Hashable, watch: Watch) -> None:
        if self._watches.get(client) != watch:
            self._watches.pop(client, None)  # Move it last: past MOST_WATCHED_EFFECTS, the newest watches win.
            self._watches[client] = watch
            self._report()

    def _report(self) -> None:
        watching = [watch for watch in self._watches.values() if watch.spectrum]
        effects = tuple(dict.fromkeys(watch.effect for watch in reversed(watching) if watch.effect))
        self._store.dispatch(ClientsCounted(len(self._watches), len(watching), effects[:MOST_WATCHED_EFFECTS]))
