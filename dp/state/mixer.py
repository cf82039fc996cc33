"""The mixer as the user sets it up: tracks, what joins them, and scenes."""

import re
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Annotated, Any, Literal

from attrs import frozen

from dp.state.codec import InvalidError, Longest, Name, Range, shown
from dp.state.effect import MOST_EFFECTS, Chain
from dp.state.outputs import FEED_LABELS

MICROPHONE, MAIN = 1, 2  # The ids of a new mixer's two tracks. The microphone's cannot be removed.
MOST_TRACKS, MOST_SCENES, MOST_CHANNELS, MOST_INPUTS = 1024, 64, 64, 16
OFF_DB, LOUDEST_DB, HOT_DB = -60.0, 12.0, -3.0  # A fader at OFF_DB is silent. Meters warn from HOT_DB.
DEVICE = "device:"  # The prefix of an input that is a second device.
MAIN_FEEDS = tuple(kind for kind in FEED_LABELS if kind != "uxd")  # The outputs that need no address.
PALETTE = ("#4fc3f7", "#ffb74d", "#81c784", "#ba68c8", "#e57373", "#4db6ac", "#fff176", "#90a4ae")
KIND_COLOURS = {"audio": "#81c784", "group": "#ba68c8", "effect": "#4fc3f7", "output": "#ffb74d"}  # For new tracks.


def channels_in(text: str) -> tuple[int, ...]:
    """The device channels that `3` or `3-4` stands for, and none for any other text."""
    return tuple(map(int, text.split("-"))) if re.fullmatch(r"[1-9][0-9]?(-[1-9][0-9]?)?", text) else ()


def _place(pattern: str, examples: str) -> object:
    def check(text: str) -> None:
        if not (channels := channels_in(text)):
            if not re.fullmatch(pattern, text) or not text.isprintable():
                raise InvalidError(
                    f"must be a channel such as '3', a pair such as '3-4', {examples}, not {shown(text)}"
                )
        elif channels[-1] > MOST_CHANNELS:
            raise InvalidError(f"must be among channels 1 to {MOST_CHANNELS}, not {text}")
        elif len(channels) == 2 and (channels[0] % 2, channels[1] - channels[0]) != (1, 1):
            raise InvalidError(f"must be a pair that starts on an odd channel, such as '3-4', not {text}")

    return check


def _colour(text: str) -> None:
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", text):
        raise InvalidError(f"must be a colour such as '#ff8800', not {shown(text)}")


_an_input = _place(
    r"|demo|uxd|desktop|(file|uxd|device|app):.+|virtual:.{1,64}",
    "'app:NAME', 'desktop', 'virtual:NAME', 'device:NAME', 'file:PATH', 'uxd', 'demo' or ''",
)
_an_output = _place("|".join([*MAIN_FEEDS, "uxd(:.+)?"]), f"'uxd' or one of {', '.join(MAIN_FEEDS)}")

TrackId = Annotated[int, Range(1, 2**31)]
TrackIds = Annotated[tuple[TrackId, ...], Longest(MOST_TRACKS)]
TrackKind = Literal["audio", "group", "effect", "output"]
Input = Annotated[str, Longest(4096), _an_input]
Feed = Annotated[str, Longest(4096), _an_output]
Feeds = Annotated[tuple[Feed, ...], Longest(128)]
Colour = Annotated[str, _colour]
GainDb = Annotated[float, Range(OFF_DB, LOUDEST_DB)]
Pan = Annotated[float, Range(-1, 1)]
DelayMs = Annotated[float, Range(0, 1000)]
Tap = Literal["pre_chain", "after_effect", "pre_fader", "post_fader"]
EffectIndex = Annotated[int, Range(0, MOST_EFFECTS - 1)]
ThresholdDb = Annotated[float, Range(-60, 0)]
DepthDb = Annotated[float, Range(0, 60)]
AttackMs = Annotated[float, Range(1, 500)]
ReleaseMs = Annotated[float, Range(10, 5000)]


@frozen
class Send:
    to: TrackId
    gain_db: GainDb = 0.0
    pan: Pan = 0.0
    tap: Tap = "post_fader"
    effect: EffectIndex = 0  # The place in the chain, for "after_effect".
    name: Name = ""  # Tells apart a track's sends to one bus.


@frozen
class Duck:
    by: TrackId
    threshold_db: ThresholdDb = -40.0
    depth_db: DepthDb = 12.0
    attack_ms: AttackMs = 20.0
    release_ms: ReleaseMs = 400.0


@frozen(slots=False)  # See edits.changed.
class Track:
    """An audio track or a bus. The microphone's track takes its input and chain from the rack, not from its fields."""

    id: TrackId
    name: Name
    kind: TrackKind = "audio"
    colour: Colour = PALETTE[0]
    input: Input = ""
    mono: bool = False
    inverted: bool = False
    chain: Chain = ()
    gain_db: GainDb = 0.0
    pan: Pan = 0.0
    delay_ms: DelayMs = 0.0
    duck: Duck | None = None
    outputs: TrackIds = ()  # The buses that take this track after its fader.
    sends: Annotated[tuple[Send, ...], Longest(MOST_TRACKS)] = ()
    feeds: Feeds = ()  # The outputs that take this track after its fader.
    more_inputs: Annotated[tuple[Input, ...], Longest(MOST_INPUTS - 1)] = ()  # Summed with `input`.

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, (self.input, *self.more_inputs))))

    @property
    def targets(self) -> tuple[int, ...]:
        return *self.outputs, *(send.to for send in self.sends)


def input_fields(inputs: Sequence[str]) -> dict[str, Any]:
    """The fields of a Track that has these inputs."""
    return {"input": inputs[0] if inputs else "", "more_inputs": tuple(inputs[1:])}


def _dependencies(tracks: tuple[Track, ...]) -> Iterator[tuple[int, int]]:
    """Returns the graph's edges, as pairs of a source track and a track that takes its sound."""
    for track in tracks:
        yield from ((track.id, target) for target in track.targets)
        if track.duck:
            yield track.duck.by, track.id


def fault_in(tracks: tuple[Track, ...]) -> str:
    """Returns why these tracks cannot play, such as a loop, or nothing if they can."""
    by_id, order = {track.id: track for track in tracks}, TopologicalSorter[int]()
    if not tracks or tracks[0].id != MICROPHONE or tracks[0].kind != "audio":
        return "the microphone must stay the first track"
    if len(by_id) != len(tracks):
        return "two tracks have the same id"
    for source, target in _dependencies(tracks):
        if missing := {source, target} - by_id.keys():
            return f"there is no track {min(missing)}"
        order.add(target, source)
    try:
        order.prepare()
    except CycleError as cycle:
        path = [by_id[id] for id in cycle.args[1]]
        steps = (f" -> {b.name}" + " (ducked)" * (b.id not in a.targets) for a, b in pairwise(path))
        return f"that would make a cycle: {path[0].name}{''.join(steps)}"
    for track in tracks:
        if track.inputs and (track.kind != "audio" or track.id == MICROPHONE):
            return f"{track.name} cannot have an input of its own. Add an audio track for it"
        if audio := next((by_id[id] for id in track.targets if by_id[id].kind == "audio"), None):
            return f"{audio.name} is an audio track, and only a bus can take other tracks"
        if track.kind == "output" and track.targets:
            return f"{track.name} is an output bus, which cannot go to another bus"
    return ""


def _playable(tracks: tuple[Track, ...]) -> None:
    if fault := fault_in(tracks):
        raise InvalidError(f"cannot play: {fault}")


Tracks = Annotated[tuple[Track, ...], Longest(MOST_TRACKS), _playable]


@frozen
class Scene:
    name: Name
    tracks: Tracks
    muted: TrackIds = ()
    slot: Annotated[int, Range(0, 5)] | None = None  # The microphone's slot.


@frozen(slots=False)
class Mixer:
    tracks: Tracks = (
        Track(MICROPHONE, "Microphone", outputs=(MAIN,)),
        Track(MAIN, "Main", "output", PALETTE[1], feeds=MAIN_FEEDS),
    )
    solo_feeds: Feeds = ("monitor",)  # While a track is soloed, these play the solo bus instead.
    scenes: Annotated[tuple[Scene, ...], Longest(MOST_SCENES)] = ()
    last_id: TrackId = MAIN  # The highest track id so far. Ids are not reused, since bindings refer to them.


@frozen
class MuteSoloState:
    """The mixer's switches. They are not edits, so undo never lifts a mute."""

    enabled: bool = False
    muted: TrackIds = ()  # Without the microphone, whose mute is the input's.
    soloed: TrackIds = ()
    armed: TrackIds = ()
