""".dppreset and .dpchain: a chain. dp's own parameters ride in each effect's state, where DirectPipe ignores them."""

import base64
from typing import Any

from attrs import evolve

from dp.effects.catalogue import CATALOGUE
from dp.effects.noise_removal import VOICE_THRESHOLDS
from dp.io.formats.directpipe import juce_base64
from dp.io.formats.directpipe.fields import Fields
from dp.io.formats.jsontext import compact, parse_document
from dp.state.codec import InvalidError, Name, PathText, load
from dp.state.effect import MOST_EFFECTS, PLUGIN, Effect, Plugin
from dp.state.model import Slot

PRESET_ENDINGS = (".dppreset", ".dpchain")  # The same format: DirectPipe's ending for slots, and for exports.
VERSION = 4
KEYS = {
    "filter": {
        "high_pass": "hpfEnabled",
        "high_pass_hz": "hpfFrequency",
        "low_pass": "lpfEnabled",
        "low_pass_hz": "lpfFrequency",
    },
    "noise_removal": {"strength": "strength", "voice_threshold": "vadThreshold"},
    "auto_gain": {
        "target_lufs": "targetLUFS",
        "low_correct": "lowCorrect",
        "high_correct": "highCorrect",
        "max_gain_db": "maxGaindB",
        "freeze_db": "freezeLevel",
        "ceiling_db": "limiterCeilingdBTP",
    },
}


def type_name(effect: Effect) -> str:
    return "vst" if effect.plugin else f"builtin_{effect.kind}"


def _read_values(kind: str, state: Fields) -> dict[str, float]:
    state.data = {key: float(v) if isinstance(v, bool) else v for key, v in state.data.items()}
    if kind not in CATALOGUE:
        names = load(list(state.data), tuple[Name, ...], f"{state.where} names")
        return {key: state.get(key, float, 0.0) for key in names}
    values = {}
    for parameter in CATALOGUE[kind].parameters:
        key = KEYS.get(kind, {}).get(parameter.name, parameter.name)
        value = state.within(key, parameter.minimum, parameter.maximum, parameter.default)
        if abs(value - parameter.default) > 1e-6:  # DirectPipe's numbers have been through float32.
            values[parameter.name] = parameter.nearest(value)
    if kind == "noise_removal":
        implied = VOICE_THRESHOLDS[int(values.get("strength", 1))]
        if abs(values.get("voice_threshold", 0) - implied) < 1e-6:
            del values["voice_threshold"]
    return values


def _write_values(effect: Effect) -> dict[str, Any]:
    if effect.kind not in CATALOGUE:
        return dict(effect.values)
    effect_type, keys = CATALOGUE[effect.kind], KEYS.get(effect.kind, {})
    values: dict[str, Any] = effect.settings(effect_type)
    for parameter in effect_type.parameters:
        if parameter.choices:
            values[parameter.name] = (bool if len(parameter.choices) == 2 else int)(values[parameter.name])
    if effect.kind == "noise_removal":
        values["voice_threshold"] = values["voice_threshold"] or VOICE_THRESHOLDS[values["strength"]]
    return {keys.get(name, name): value for name, value in values.items()}


def _read_effect(entry: Fields) -> Effect:
    name, bypassed = entry.get("name", Name, ""), entry.get("bypassed", bool, False)
    kind, where = entry.get("type", Name, "vst").removeprefix("builtin_"), entry.name_of("state")
    encoded = entry.get("state", str, "")
    try:
        state = juce_base64.decode(encoded)
        settings = parse_document(state) if state and kind != "vst" else {}
    except InvalidError as error:
        raise InvalidError(f"{where} {error}" if str(error).startswith("is ") else f"{where}: {error}") from None
    if kind == "vst":
        details = {"path": entry.get("path", PathText, ""), "description": entry.get("descXml", str, "")}
        plugin = load({"name": name, "state": base64.b64encode(state).decode(), **details}, Plugin, entry.where)
        own = entry.part("dp")
        plugin = evolve(plugin, silence_if_it_fails=own.get("silenceIfItFails", bool, False))
        values = _read_values(PLUGIN, own.part("values"))
        return Effect(PLUGIN, 0, own.get("name", Name, ""), bypassed, values, plugin)
    own_name = "" if kind in CATALOGUE and name == CATALOGUE[kind].label else name
    return Effect(kind, 0, own_name, bypassed, _read_values(kind, Fields(settings, where, entry.remarks)))


def _read_entry(entry: Fields) -> Effect:
    effect = _read_effect(entry)
    if "dpInactive" not in entry:
        return effect
    return evolve(effect, active=False, bypassed=entry.part("dpInactive").get("bypassed", bool, False))


def _write_effect(effect: Effect) -> dict[str, Any]:
    entry = {"name": effect.label(CATALOGUE), "bypassed": not effect.plays, "type": type_name(effect)}
    if not effect.active:  # DirectPipe has no Active switch, so it sees an inactive effect as bypassed.
        entry["dpInactive"] = {"bypassed": effect.bypassed}
    if not (plugin := effect.plugin):
        return {**entry, "state": juce_base64.encode(compact(_write_values(effect)))}
    return {
        **entry,
        "name": plugin.name,
        "path": plugin.path,
        "descXml": plugin.description,
        "state": juce_base64.encode(base64.b64decode(plugin.state)),
        "dp": {
            "name": effect.name,
            "values": dict(effect.values),
            "silenceIfItFails": plugin.silence_if_it_fails,
        },
    }


def read_chain(holder: Fields) -> tuple[Effect, ...]:
    return tuple(map(_read_entry, holder.parts("plugins", MOST_EFFECTS)))


def write_chain(chain: tuple[Effect, ...]) -> list[dict[str, Any]]:
    return list(map(_write_effect, chain))


def read_preset(preset: Fields) -> Slot:
    preset.check_version(VERSION)
    if "plugins" not in preset:
        raise InvalidError(f"{preset.where or 'it'} is not a preset: it has no list of plugins")
    return Slot(preset.get("name", Name, ""), read_chain(preset))


def write_preset(slot: Slot) -> dict[str, Any]:
    return {"version": VERSION, "type": "chain", "plugins": write_chain(slot.chain), "name": slot.name}
