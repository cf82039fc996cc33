"""What one client has subscribed to, and the updates that are pending for it."""

from dp.io.formats import jsontext
from dp.io.server.api.native_messages import event_message
from dp.io.server.osc.addresses import TRACK, Values, meter_values, rack_values, track_values
from dp.io.server.osc.packets import Value, encode
from dp.state.mixer import Track
from dp.state.model import AppState
from dp.state.snapshot import Telemetry
from dp.state.store import Store

TOPICS = ("controls", "meters", "events")


class Shown:
    """The values that a client shows at one group of addresses."""

    def __init__(self) -> None:
        self.values: dict[str, Value] = {}

    def update(self, values: Values) -> list[bytes]:
        old, self.values = self.values, dict(values)
        packets = [encode(address, value) for address, value in self.values.items() if old.get(address) != value]
        # When a track or scene is removed, blank its name. No number would mean "absent" for a fader.
        return packets + [encode(gone, "") for gone in old if gone not in self.values and gone.endswith("/name")]


class Feed:
    """One client's updates. Each is a difference from what was last sent, so a slow client has no backlog."""

    def __init__(self, store: Store, largest: int) -> None:
        self._store, self._largest = store, largest
        self.topics: set[str] = set()
        self._rack, self._meters = Shown(), Shown()
        self._tracks: dict[int, tuple[Track, Shown]] = {}
        self._state: AppState | None = None
        self._telemetry: Telemetry | None = None
        self._seq = store.seq

    def subscribe(self, topic: str, since: int | None = None) -> None:
        """Subscribes to a topic. Asking again for controls or meters resends them all, repairing lost datagrams."""
        if topic == "controls":
            self._state, self._rack, self._tracks = None, Shown(), {}
        elif topic == "meters":
            self._telemetry, self._meters = None, Shown()
        elif since is not None or topic not in self.topics:
            self._seq = self._store.seq if since is None else since
        self.topics.add(topic)
        self._store.anything.fire()

    def has_pending(self) -> bool:
        return (
            ("controls" in self.topics and self._state is not self._store.state)
            or ("meters" in self.topics and self._telemetry is not self._store.telemetry)
            or ("events" in self.topics and self._seq != self._store.seq)
        )

    def pending(self) -> list[bytes]:
        store, packets = self._store, []
        if "controls" in self.topics and self._state is not store.state:
            packets += self._controls(store.state)
        if "meters" in self.topics and self._telemetry is not store.telemetry:
            self._telemetry = store.telemetry
            packets += self._meters.update(meter_values(store.state, store.telemetry))
        if "events" in self.topics:
            packets += self._events()
        return packets

    def true_value(self, address: str) -> list[bytes]:
        """The packet that resets a client's control to dp's value, after dp has rejected or ignored a move."""
        found = TRACK.fullmatch(address)
        shown = self._tracks[int(found[1])][1] if found and int(found[1]) in self._tracks else self._rack
        value = shown.values.get(address) if "controls" in self.topics else None
        return [] if value is None else [encode(address, value)]

    def _controls(self, state: AppState) -> list[bytes]:
        last, self._state = self._state, state
        same_switches = last is not None and (last.desk, last.input_muted) == (state.desk, state.input_muted)
        packets, old, self._tracks = self._rack.update(rack_values(state)), self._tracks, {}
        for track in state.setup.mixer.tracks:
            was, shown = old.pop(track.id, None) or (None, Shown())
            if was is not track or not same_switches:
                packets += shown.update(track_values(state, track))
            self._tracks[track.id] = track, shown
        return packets + [packet for _, shown in old.values() for packet in shown.update(iter(()))]

    def _events(self) -> list[bytes]:
        entries, self._seq = self._store.since(self._seq), self._store.seq
        if entries is None:
            return [encode("/dp/missed", self._seq)]
        packets = []
        for entry in entries:
            packet = encode("/dp/event", jsontext.compact(event_message(entry)).decode())
            packets.append(packet if len(packet) <= self._largest else encode("/dp/missed", entry.seq))
        return packets
