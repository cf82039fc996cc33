"""Key sounds as the user sets them up: profiles of lanes, each with a sound and its effects, a hold effect or both."""

import zlib
from collections.abc import Mapping
from typing import Annotated, Literal

from attrs import Factory, frozen

from dp.state.codec import InvalidError, Longest, Name, PathText, Range, rule, shown
from dp.state.keys import WINDOWS_CODES
from dp.state.mixer import GainDb, Pan, TrackId

MOST_LANES, MOST_PROFILES, MOST_LANE_EFFECTS = 64, 64, 8
SYNTHESISED = ("dp:kick", "dp:snare", "dp:hat", "dp:clap")


def _a_key(key: str) -> None:
    if key and key not in WINDOWS_CODES:
        raise InvalidError(f"must be one key, such as 'd', 'space' or 'f13', not {shown(key)}")


def _a_sound(sound: str) -> None:
    if sound.startswith("dp:") and sound not in SYNTHESISED:
        raise InvalidError(f"must be a file, or one of {', '.join(SYNTHESISED)}, not {shown(sound)}")


@rule(minLength=1)
def _not_empty(name: str) -> None:
    if not name.strip():
        raise InvalidError("must not be empty")


Title = Annotated[Name, _not_empty]
Key = Annotated[str, _a_key]
Sound = Annotated[PathText, _a_sound]
Note = Annotated[int, Range(-1, 127)]  # -1 for none.
Bus = Annotated[int, Range(0, 2**31)]  # A bus of the mixer, or 0 for its first output bus.
TailMs = Annotated[float, Range(3, 2000)]
Curve = Literal["linear", "exponential", "s"]
Percent = Annotated[float, Range(0, 100)]
# The built-in effects that suit any sound and add at most a few milliseconds.
LaneEffectKind = Literal[
    "eq", "filter", "low_pass", "compressor", "limiter", "gate", "gain",
    "distortion", "bitcrush", "chorus", "delay", "reverb", "widener",
]  # fmt: skip


def lane_id(name: str) -> int:
    """The number that identifies a lane in a press. It hashes the name, so every process gets the same number."""
    return zlib.crc32(name.encode(errors="replace")) % 2**30


@frozen
class Sweep:
    start: float
    end: float


@frozen
class WetRange:
    """The effect's share of what is heard, at the start and the end of the sweep."""

    start: Percent = 100.0
    end: Percent = 100.0


@frozen
class LaneEffect:
    """An effect that is always on a lane's sound. Its parameters are the catalogue's."""

    kind: LaneEffectKind
    values: Annotated[Mapping[Name, float], Longest(64)] = Factory(dict)
    bypassed: bool = False


@frozen
class Hold:
    """An effect that is applied while a key is down. Its parameters are the catalogue's."""

    effect: Literal["low_pass", "bitcrush", "chorus", "reverb", "widener"]
    on: Literal["lane", "bus", "microphone", "track"] = "bus"
    lane: Name = ""  # The lane affected when `on` is "lane". Empty for the key's own lane.
    track: TrackId = 1  # The track affected when `on` is "track".
    sweeps: Annotated[Mapping[Name, Sweep], Longest(16)] = Factory(dict)
    values: Annotated[Mapping[Name, float], Longest(16)] = Factory(dict)
    curve: Curve = "linear"
    time_ms: Annotated[float, Range(10, 10000)] = 500.0
    release_ms: Annotated[float, Range(50, 150)] = 100.0
    wet: WetRange = WetRange()


HOLD_PRESETS = {
    "filter_sweep": Hold(
        "low_pass", sweeps={"cutoff_hz": Sweep(300.0, 8000.0), "resonance_db": Sweep(2.0, 8.0)}, curve="s"
    ),
    "bit_crusher": Hold("bitcrush", sweeps={"bits": Sweep(16.0, 6.0), "downsample": Sweep(1.0, 4.0)}),
    "reverb": Hold(
        "reverb", sweeps={"mix": Sweep(0.0, 25.0)}, values={"decay_s": 0.8, "pre_delay_ms": 20.0}, release_ms=150.0
    ),
    "widener": Hold("widener", sweeps={"width": Sweep(90.0, 120.0)}),
    "chorus": Hold("chorus", sweeps={"mix": Sweep(0.0, 50.0)}),
    "flanger": Hold(
        "chorus",
        sweeps={"feedback": Sweep(20.0, 80.0)},
        values={"delay_ms": 2.0, "depth": 80.0, "rate_hz": 0.5, "mix": 50.0},
    ),
}


@frozen
class Lane:
    name: Title
    key: Key = ""
    note: Note = -1
    sound: Sound = ""
    gain_db: GainDb = 0.0
    pan: Pan = 0.0
    bus: Bus = 0
    stop_on_release: bool = False
    tail_ms: TailMs = 30.0  # How long the sound takes to fade when a release stops it.
    hold: Hold | None = None
    effects: Annotated[tuple[LaneEffect, ...], Longest(MOST_LANE_EFFECTS)] = ()


def _distinct(named: tuple[Lane, ...]) -> None:
    names = [each.name for each in named]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InvalidError(f"has two called {shown(twice)}")


@frozen
class Profile:
    name: Title
    lanes: Annotated[tuple[Lane, ...], Longest(MOST_LANES), _distinct] = ()


DEFAULT_PROFILE = Profile(
    "Default",
    (
        Lane("Filter", "s", 40, hold=HOLD_PRESETS["filter_sweep"]),
        Lane("Kick", "d", 36, "dp:kick"),
        Lane("Snare", "f", 37, "dp:snare"),
        Lane("Hat", "j", 38, "dp:hat", pan=0.2),
        Lane("Clap", "k", 39, "dp:clap", pan=-0.2),
        Lane("Crusher", "l", 41, hold=HOLD_PRESETS["bit_crusher"]),
    ),
)


@frozen
class Profiles:
    all: Annotated[tuple[Profile, ...], Longest(MOST_PROFILES), _distinct] = (DEFAULT_PROFILE,)
    chosen: Name = DEFAULT_PROFILE.name

    @property
    def active(self) -> Profile:
        return next(
            (profile for profile in (*self.all, DEFAULT_PROFILE) if profile.name == self.chosen), DEFAULT_PROFILE
        )


@frozen
class KeysStatus:
    down: tuple[str, ...] = ()  # The names of the lanes that are held down.
    listening: bool = False
    problem: str = ""
    alone: bool = False  # This run is `dp keys`: no microphone, no mixer, and the main output only.
