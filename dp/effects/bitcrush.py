"""Bitcrush: the sound of a converter with few bits and a low rate."""

from dp.effects.built_in import BuiltIn, Stage, Values
from dp.effects.controls import percent
from dp.language import N_
from dp.state.effect import EffectType, Parameter


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {"step": 2 / 2 ** values["bits"], "hold_frames": values["downsample"], "mix": values["mix"] / 100}
    return [Stage("bitcrush", args)]


BITCRUSH = BuiltIn(
    EffectType(
        "Bitcrush",
        (
            Parameter("bits", "Bit depth", 2.0, 16.0, 8.0, N_("bits")),
            Parameter("downsample", "Downsample", 1.0, 64.0, 4.0, "x", logarithmic=True),
            percent("mix", "Mix", 100.0),
        ),
    ),
    _stages,
)
