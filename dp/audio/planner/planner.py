"""Plans the whole program: the source, one chain or the mixer, the Safety Guard, and a send for each output."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from attrs import evolve, frozen

from dp.audio.core import Bus, Node, Op
from dp.audio.planner.hosted import Hosting
from dp.audio.planner.levels import decibels, level_of
from dp.audio.planner.line import Line
from dp.audio.planner.mixer_graph import Inputs, MixerGraph, Source
from dp.audio.planner.pool import Pool, Unit
from dp.audio.planner.soundboard import KeyRack
from dp.audio.planner.summing_bus import GAIN_RAMP_S, STRAIGHT
from dp.effects.built_in import db_to_gain
from dp.state.mix import Mix
from dp.state.mixer import MICROPHONE
from dp.state.outputs import MAIN_OUTPUT, SPECTRUM, VIRTUAL, Output
from dp.state.snapshot import Level, Snapshot, TrackReading

MUTE_RAMP_S = 0.005

Port = Callable[[Bus], list[Op]]


@frozen
class Wiring:
    """Where the audio comes from and goes to. The planner knows nothing of devices or files."""

    source: Port
    sinks: Mapping[Output, Port]  # Outputs may be added and removed between plans.
    inputs: Inputs
    pair_out: Callable[[int], Port]  # Gives the port for a device channel and the one after it.
    input_delay: Callable[[], int] = lambda: 0  # How many frames old the source's audio may be.
    speakers: Port = lambda _: []  # What the loudspeakers play.


class Planner:
    """Keeps the nodes from one program to the next, so that effect state survives a swap."""

    def __init__(self, rate: int, wiring: Wiring, hosting: Hosting, paused_keys: KeyRack | None = None) -> None:
        """`paused_keys` is from another planner's `pause_keys`. It is resumed if the rate is the same."""
        self.pool = Pool(rate, hosting)
        self.line = Line(rate, self.pool)
        self.mixer: MixerGraph | None = None
        self.key_rack: KeyRack | None = None
        self._paused_keys = paused_keys if paused_keys and paused_keys.rate == rate else None
        self._rate, self._wiring = rate, wiring
        self._voice, self._send = Bus(), Bus()
        self._channels, self._input_gain = Node("channels", rate), Node("gain", rate)
        self._copy, self._add, self._clip = Node("copy", rate), Node("route", rate), Node("clip", rate)
        self._input_meter = Node("meter", rate)
        self._meters = {output: Node("meter", rate) for output in (MAIN_OUTPUT, VIRTUAL)}
        self._guards: dict[Bus, Node] = {}
        self._volumes: dict[Output, Node] = {}
        self._missed: dict[Output, int] = {}
        self._open: set[Output] = set()
        self._waiting: set[Output] = set()
        self._mix: Mix | None = None
        self._switching = False
        self._program: list[Op] = []

    @property
    def changing(self) -> bool:
        """While true, plan again soon, even for the same snapshot: a fade has to be followed up."""
        return self._switching or (self.mixer or self.line).changing or bool(self.key_rack and self.key_rack.changing)

    @property
    def latency(self) -> int:
        return self.mixer.latency if self.mixer else self.line.chain.latency

    @property
    def units(self) -> list[Unit]:
        return [unit for line in self._lines for unit in line.chain.units]

    @property
    def _lines(self) -> list[Line]:
        return [strip.line for strip in self.mixer.strips.values()] if self.mixer else [self.line]

    def programs(self, snapshot: Snapshot) -> Iterator[list[Op]]:
        """Yields the programs to submit, in order.

        If an output is being muted, the first is the current program with that output silenced, so that panic does
        not wait for a large mixer to be planned.
        """
        up = {op.node for op in self._program if op.node.kind == "gain" and op.args.gain}
        if closing := up & {node for output, node in self._volumes.items() if not snapshot.sends.get(output)}:
            yield [self._volume(op.node, 0, op.args.hold) if op.node in closing else op for op in self._program]
        yield self.plan(snapshot)

    def plan(self, snapshot: Snapshot) -> list[Op]:
        self.pool.hosting.options = snapshot.plugins
        self.pool.models.follow(snapshot.models)
        self.pool.poll()
        self.pool.watched.follow(snapshot.watched_effects)
        snapshot = self._switch_mixer(snapshot)
        voice, mode, sinks = self._voice, snapshot.channel_mode, self._wiring.sinks
        processed = [output for output in sinks if output.type.tap == "processed"]
        open_outputs = {output for output in snapshot.sends if output in processed or output.kind == "channels"}
        self._drop_tails_for(open_outputs - {SPECTRUM})

        key_sounds = self._key_sounds(snapshot, bool(open_outputs))
        if self.mixer and snapshot.mix:
            source = Source(voice, self._wiring.input_delay())
            body = self.mixer.ops(snapshot.mix, source, bool(open_outputs), processed, self.key_rack)
            buses = {output: summed.bus for output, summed in self.mixer.outputs.items()}
            buses = {output: bus for output, bus in buses.items() if output in sinks or output.kind == "channels"}
        else:
            body, buses = self._line_alone(snapshot, bool(open_outputs)), dict.fromkeys(processed, voice)

        raw = dict.fromkeys(sinks.keys() - processed, voice)
        self._volumes = {output: self._volumes.get(output) or Node("gain", self._rate) for output in raw | buses}
        ceiling = db_to_gain(snapshot.guard.ceiling_db * snapshot.guard.enabled)
        trim = db_to_gain(snapshot.guard.headroom_db * snapshot.guard.headroom_enabled)
        self._program = [
            *self._wiring.speakers(self.pool.speakers),
            *self._wiring.source(voice),
            self._channels.on(voice, centre_one_sided=mode != "stereo", fold_to_mono=mode == "mono"),
            self._input_gain.on(voice, gain=snapshot.input_gain, ramp=round(GAIN_RAMP_S * self._rate), hold=0),
            self._input_meter.on(voice),
            *self._sends(raw, snapshot),
            *key_sounds,
            *body,
            *self._guarded(buses.values(), ceiling, trim),
            *self._sends(buses, snapshot),
            *([self._clip.on(voice, ceiling=ceiling * trim)] if buses.keys() - sinks.keys() else []),
        ]
        self.pool.tidy(snapshot, self.units)
        return self._program

    def pause_keys(self) -> KeyRack | None:
        """Returns the key sounds for the next planner to resume. Closing the outputs no longer ends them."""
        if self.key_rack:
            self.key_rack.paused = True
        return self.key_rack

    def levels(self) -> tuple[Level, Level]:
        return level_of(self._input_meter), level_of(self._meters[MAIN_OUTPUT])

    def chat_level(self) -> Level:
        return level_of(self._meters[VIRTUAL])

    def track_readings(self) -> dict[int, TrackReading]:
        return {id: strip.reading() for id, strip in self.mixer.strips.items()} if self.mixer else {}

    def guard_reduction_db(self) -> float:
        return abs(decibels(min((guard.gauge() for guard in self._guards.values()), default=1)))

    def _key_sounds(self, snapshot: Snapshot, heard: bool) -> list[Op]:
        paused, self._paused_keys = self._paused_keys, None
        if snapshot.lanes and not self.key_rack:
            self.key_rack = paused or KeyRack(self._rate, snapshot.press_queue, self.pool.hosting)
            self.key_rack.paused = False
        elif self.key_rack and self.key_rack.idle and not snapshot.lanes:
            self.key_rack = None
        return self.key_rack.ops(snapshot.lanes, heard) if self.key_rack else []

    def _line_alone(self, snapshot: Snapshot, heard: bool) -> list[Op]:
        rack = self.key_rack
        self.line.holds = rack.inserts.get(MICROPHONE, ()) if rack else ()
        self.line.follow(snapshot.chain, snapshot.input_open and heard)
        ops = self.line.ops(self._voice, self._wiring.input_delay())
        if rack and (key_sounds := rack.outputs.get(0)):
            ops.append(self._add.on(self._voice, key_sounds, gains=STRAIGHT))
        return ops

    def _switch_mixer(self, snapshot: Snapshot) -> Snapshot:
        """Switches the mixer on or off, once every output has faded. Returns the snapshot to play meanwhile."""
        switching = bool(snapshot.mix) != bool(self.mixer)
        sounding = any(line.running for line in self._lines) or bool(self.mixer and self.mixer.changing)
        self._switching = switching and (sounding or bool(self.key_rack and not self.key_rack.idle))
        if self._switching:
            return evolve(snapshot, sends={}, mix=self._mix)
        if switching and self.mixer:
            self.mixer.close()
        if switching:
            self.mixer = MixerGraph(self._rate, self.pool, self._wiring.inputs, self.line) if snapshot.mix else None
        self._mix = snapshot.mix
        return snapshot

    def _drop_tails_for(self, open_outputs: set[Output]) -> None:
        """Clears reverb and delay tails when an output opens, so that it hears nothing from while it was off."""
        if opened := open_outputs - self._open:
            for line in self._lines:
                if line.running:
                    line.chain.drop_tails()
                    self._waiting |= opened
        self._open = open_outputs

    def _guarded(self, buses: Iterable[Bus], ceiling: float, trim: float) -> list[Op]:
        self._guards = {bus: self._guards.get(bus) or Node("guard", self._rate) for bus in dict.fromkeys(buses)}
        return [guard.on(bus, ceiling=ceiling, trim=trim) for bus, guard in self._guards.items()]

    def _sends(self, buses: Mapping[Output, Bus], snapshot: Snapshot) -> list[Op]:
        if self._waiting and not any(line.chain.has_old_tails for line in self._lines):
            self._waiting.clear()
        # An unmuted output waits this many frames, since what was said while it was off may still be in the chain.
        in_flight = self.latency + (self.mixer.lag if self.mixer else self._wiring.input_delay())
        ops = []
        for output, bus in buses.items():
            volume = snapshot.sends.get(output, 0) * (output not in self._waiting)
            if not volume:
                self._missed.pop(output, None)
            # A recording joins a delayed track at once, without waiting for the delay to fill.
            elif output not in self._missed:
                self._missed[output] = (
                    self.mixer.delayed.get(output, 0) if self.mixer and not output.type.records else 0
                )
            sink = self._wiring.sinks.get(output) or self._wiring.pair_out(int(output.key))
            ops += [
                self._copy.on(self._send, bus),
                self._volume(self._volumes[output], volume, in_flight + self._missed.get(output, 0)),
                *([self._meters[output].on(self._send)] if output in self._meters else []),
                *sink(self._send),
            ]
        return ops

    def _volume(self, node: Node, gain: float, hold: int) -> Op:
        return node.on(
            self._send, gain=gain, ramp=round((GAIN_RAMP_S if gain else MUTE_RAMP_S) * self._rate), hold=hold
        )
