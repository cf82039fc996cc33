"""The label, range and default of every fader and knob, for all interfaces. An effect's are in the catalogue.

A range is read from the type that validates the value, so the two cannot differ. The remote gets these through
scripts/make_faders.py.
"""

from typing import Any, NamedTuple, get_args

from attrs import evolve, fields_dict

from dp.state.effect import Parameter
from dp.state.event import Action
from dp.state.mixer import Duck, Track
from dp.state.model import AppState, Guard, Setup
from dp.state.outputs import OUTPUTS
from dp.state.soundboard import Hold, Lane, WetRange


class Fader(NamedTuple):
    scale: Parameter
    value: float


class FaderAction(Action):
    """Sets a level through its `value` field. A MIDI fader can drive any such action, and a motor fader follows it."""

    def fader(self, state: AppState) -> Fader:
        """The scale of the level that this action sets, and its present value."""
        raise NotImplementedError

    def moved_to(self, state: AppState, position: float) -> Action:
        """The action that puts the fader at `position`, from 0 to 1."""
        changes: dict[str, Any] = {"value": self.fader(state).scale.from_position(position)}
        return evolve(self, **changes)


def scale_of(owner: Any, name: str, label: str, unit: str = "", logarithmic: bool = False) -> Parameter:
    """The scale of a field of a state class, which must have a Range and a default."""
    field: Any = fields_dict(owner)[name]
    limits = get_args(field.type)[1]
    return Parameter(name, label, float(limits.low), float(limits.high), float(field.default), unit, logarithmic)


VOLUMES: dict[str, Parameter] = {
    "input": scale_of(Setup, "input_gain", "Gain"),
    **{kind: scale_of(Setup, row.volume, f"{row.button} volume") for kind, row in OUTPUTS.items() if row.button},
}
CEILING = scale_of(Guard, "ceiling_db", "Ceiling", "dB")
HEADROOM = scale_of(Guard, "headroom_db", "Trim", "dB")
GAIN = scale_of(Track, "gain_db", "Gain", "dB")
PAN = scale_of(Track, "pan", "Pan")
DELAY = scale_of(Track, "delay_ms", "Delay", "ms")
DUCKING = (
    scale_of(Duck, "threshold_db", "Threshold", "dB"),
    scale_of(Duck, "depth_db", "Depth", "dB"),
    scale_of(Duck, "attack_ms", "Attack", "ms", logarithmic=True),
    scale_of(Duck, "release_ms", "Release", "ms", logarithmic=True),
)
LANE_TAIL = scale_of(Lane, "tail_ms", "Tail", "ms", logarithmic=True)
WET_RANGE = (scale_of(WetRange, "start", "Wet from", "%"), scale_of(WetRange, "end", "Wet to", "%"))
HOLD_TIMES = (
    scale_of(Hold, "time_ms", "Sweep time", "ms", logarithmic=True),
    scale_of(Hold, "release_ms", "Release", "ms"),
)
