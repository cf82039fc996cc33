"""Widener: narrows or widens the stereo image, and leaves the mono sum as it was."""

from dp.effects.built_in import BuiltIn, Stage, Values
from dp.effects.controls import percent
from dp.state.effect import EffectType


def _stages(values: Values, rate: int) -> list[Stage]:
    width = values["width"] / 100
    # Width scales the spread too, so that a width of 0 is always mono.
    return [Stage("widener", {"width": width, "spread": width * values["spread"] / 100})]


WIDENER = BuiltIn(
    EffectType(
        "Widener",
        (
            percent("width", "Width", 130.0, maximum=200.0),
            percent("spread", "Spread of a mono voice", 25.0),
        ),
    ),
    _stages,
    has_tail=True,
)
