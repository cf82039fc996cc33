"""Effects as the state sees them: what kinds there are, and what the user has set."""

import math
from collections.abc import Mapping
from typing import Annotated

from attrs import Factory, frozen

from dp.state.codec import Longest, Name

MOST_EFFECTS = 64


@frozen
class Parameter:
    name: str
    label: str
    minimum: float
    maximum: float
    default: float
    unit: str = ""
    logarithmic: bool = False
    choices: tuple[str, ...] = ()  # Labels of the whole values from 0 up.

    def to_position(self, value: float) -> float:
        """Where `value` lies on a control that runs from 0 to 1."""
        if self.logarithmic:
            return math.log(value / self.minimum) / math.log(self.maximum / self.minimum)
        return (value - self.minimum) / (self.maximum - self.minimum)

    def from_position(self, position: float) -> float:
        if self.logarithmic:
            return self.nearest(self.minimum * (self.maximum / self.minimum) ** position)
        return self.nearest(self.minimum + (self.maximum - self.minimum) * position)

    def nearest(self, value: float) -> float:
        """The closest value that this parameter can take."""
        return float(min(self.maximum, max(self.minimum, round(value) if self.choices else value)))


@frozen
class EffectType:
    label: str
    parameters: tuple[Parameter, ...]


Catalogue = Mapping[str, EffectType]


@frozen
class Effect:
    kind: Name
    id: int = 0  # Unique across slots, and kept through edits, so that audio state can follow it.
    name: Name = ""  # The user's own, if any.
    bypassed: bool = False
    values: Mapping[Name, float] = Factory(dict)  # Only those that were set.

    def settings(self, effect_type: EffectType) -> dict[str, float]:
        """Every parameter's value."""
        return {p.name: p.nearest(self.values.get(p.name, p.default)) for p in effect_type.parameters}


Chain = Annotated[tuple[Effect, ...], Longest(MOST_EFFECTS)]
