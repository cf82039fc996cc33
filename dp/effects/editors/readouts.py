"""Values as words. dp/ui_web/core/readouts.js does the same, and a test compares the two."""

import math
import re

from dp.effects.editors.curves import as_set
from dp.effects.editors.descriptions import DESCRIPTIONS
from dp.effects.editors.graphs import BANDS, SHAPE_LABELS, Band
from dp.language import tr
from dp.state.effect import Effect, Parameter
from dp.state.events.chain import parameters_of, status_of
from dp.state.model import AppState
from dp.state.quantities import with_unit

MOST_SUMMARISED = 3


def _digits(value: float) -> str:
    scale = 1 if abs(value) >= 100 else 10 if abs(value) >= 2 else 100
    return f"{math.copysign(math.floor(abs(value) * scale + 0.5) / scale, value) + 0.0:g}"


def quantity(parameter: Parameter, value: float) -> str:
    unit = parameter.unit
    if parameter.choices:
        return tr(parameter.choices[int(parameter.nearest(value))])
    if unit == "Hz" and value >= 1000:
        return f"{math.floor(value / 10 + 0.5) / 100:g} kHz"
    digits = _digits(math.floor(value * 10 + 0.5) / 10 if unit.startswith(("dB", "LU")) else value)
    sign = "+" if unit == "dB" and parameter.minimum < 0 and float(digits) > 0 else ""
    return with_unit(sign + digits, tr(unit))


def is_switch(parameter: Parameter) -> bool:
    return parameter.choices == ("Off", "On")


def setting(effect: Effect, parameter: Parameter) -> float:
    return parameter.nearest(effect.values.get(parameter.name, parameter.default))


def readout(state: AppState, effect: Effect, parameter: Parameter) -> str:
    """A parameter's value as text. A plugin's own text is used, unless it shows a switch as a bare number."""
    status = status_of(state, effect)
    text = status.texts.get(parameter.name) if status else None
    if text is None or (parameter.choices and re.fullmatch(r"[-0-9.]*", text)):
        return quantity(parameter, setting(effect, parameter))
    return text


def name_of(state: AppState, effect: Effect) -> str:
    """The effect's name, translated unless a user or a plugin chose it."""
    label = effect.label(state.catalogue)
    return label if effect.name or effect.plugin else tr(label)


def label_of(effect: Effect, parameter: Parameter) -> str:
    return parameter.label if effect.plugin else tr(parameter.label)


def band_name(band: Band) -> str:
    return tr(band.label or SHAPE_LABELS[band.shape])


def summary(state: AppState, effect: Effect) -> str:
    """One line on an effect: the settings that differ from the defaults or, if none does, what it is for."""
    parameters = {parameter.name: parameter for parameter in parameters_of(state, effect)}
    values = {name: setting(effect, parameter) for name, parameter in parameters.items()}
    changed = [name for name, value in values.items() if abs(value - parameters[name].default) > 1e-6]

    def words(name: str) -> str:
        return readout(state, effect, parameters[name])

    def band_words(band: Band) -> str:
        if band.db:
            return tr("{gain} at {frequency}", gain=words(band.db), frequency=words(band.hz))
        return f"{band_name(band)} {words(band.switch if band.shape == 'off' else band.hz)}"

    bands = BANDS.get(effect.kind, ())
    edited = [as_set(band, values) for band in bands if set(band.parameters).intersection(changed)]
    in_bands = {name for band in bands for name in band.parameters}
    parts = [band_words(band) for band in edited if not band.hidden]
    parts += [f"{label_of(effect, parameters[name])} {words(name)}" for name in changed if name not in in_bands]
    if len(parts) > MOST_SUMMARISED:
        parts[MOST_SUMMARISED:] = [tr("{count} more", count=len(parts) - MOST_SUMMARISED)]
    return " · ".join(parts) or tr(DESCRIPTIONS[effect.kind].line if effect.kind in DESCRIPTIONS else "Plugin")
