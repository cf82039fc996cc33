"""Setting a parameter from what someone typed, for built-in effects and plugins alike."""

import math

from dp.state.codec import Name, shown
from dp.state.event import RefusedError, event
from dp.state.events.chain import ChainAction, Index
from dp.state.events.plugins import with_request
from dp.state.model import AppState
from dp.state.quantities import parse_quantity, with_unit


@event("type_parameter")
class TypeParameter(ChainAction):
    """Set an effect's parameter from text such as "2.5 kHz". A plugin's is in the unit that the plugin displays."""

    permission = "edit"
    index: Index
    name: Name
    text: Name

    def apply(self, state: AppState) -> AppState:
        effect, scale = self.effect(state, self.index), self.parameter_fader(state, self.index, self.name).scale
        choices = [choice.casefold() for choice in scale.choices]
        if (word := self.text.strip().casefold()) in choices:
            return self.with_parameter(state, self.index, self.name, choices.index(word))
        if not (quantity := parse_quantity(self.text)):
            raise RefusedError(f"{shown(self.text)} is not a number")
        if effect.plugin:  # Only the plugin knows which position gives the typed value.
            return with_request(state, effect, "type", self.name, self.text)
        value = quantity.in_unit(scale.unit)
        if not math.isclose(nearest := min(scale.maximum, max(scale.minimum, value)), value):
            highest = with_unit(f"{scale.maximum:g}", scale.unit)
            raise RefusedError(f"{scale.label} must be between {scale.minimum:g} and {highest}")
        return self.with_parameter(state, self.index, self.name, nearest)
