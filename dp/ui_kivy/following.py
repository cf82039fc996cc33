"""Follows dp's state and telemetry, faster than Client.follow does.

Client.follow rebuilds every track for every message, and hundreds of tracks would stall the drawing.
"""

from collections.abc import Callable, Generator, Iterator, Mapping
from typing import Any

from attrs import evolve

from dp.client import Client
from dp.state.codec import load
from dp.state.edits import with_mixer
from dp.state.mixer import Scene, Track
from dp.state.model import AppState
from dp.state.snapshot import Telemetry, TrackReading
from dp.state.view import patched


def states(client: Client) -> Iterator[AppState]:
    """Yields each new state. Tracks and scenes that a patch left untouched are reused, not parsed again."""
    data: Any = None
    known: dict[int, tuple[object, Any]] = {}  # Holding the data keeps its id from being used again.
    for message in client.messages():
        if message["type"] == "telemetry":
            continue
        data = message["state"] if message["type"] == "snapshot" else patched(data, message["changes"])
        mixer, before, known = dict(data["setup"]["mixer"]), known, {}
        lists = {}
        for name, cls in (("tracks", Track), ("scenes", Scene)):
            items = mixer.pop(name)
            known |= {id(item): before.get(id(item)) or (item, load(item, cls)) for item in items}
            lists[name] = tuple(known[id(item)][1] for item in items)
        rest = {**data, "setup": {**data["setup"], "mixer": mixer}}
        del rest["history"]
        yield with_mixer(load(rest, AppState), **lists)


class _Readings(Mapping[int, TrackReading]):
    """Track readings that are converted on demand, since only the visible strips read theirs."""

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data

    def __getitem__(self, track: int) -> TrackReading:
        return load(self._data[str(track)], TrackReading)

    def __iter__(self) -> Iterator[int]:
        return map(int, self._data)

    def __len__(self) -> int:
        return len(self._data)


def telemetry(client: Client, effect: int, wanted: Callable[[], bool]) -> Generator[Telemetry, None, None]:
    """Yields telemetry until `wanted` is false. That is checked at every message, as silence sends no telemetry."""
    for message in client.messages(telemetry=True, spectrum=True, effect=effect):
        if not wanted():
            return
        if data := message.get("telemetry"):
            effects = {int(id): readings for id, readings in data["effects"].items()}
            rest = load({**data, "effects": effects, "tracks": {}}, Telemetry)
            yield evolve(rest, tracks=_Readings(data["tracks"]))
