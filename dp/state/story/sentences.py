"""One sentence for one entry of the log. Most are read from what changed, so they hold for any action."""

import math
from collections.abc import Iterator

from dp.language import N_
from dp.state.devices import VIRTUAL_SOURCE_LABEL
from dp.state.edits import chain_of
from dp.state.effect import Effect, Parameter
from dp.state.event import Action
from dp.state.events.chain import parameters_of
from dp.state.faders import VOLUMES
from dp.state.model import NO_SLOT, SLOT_LABELS, AppState
from dp.state.outputs import OUTPUTS
from dp.state.quantities import with_unit
from dp.state.store import Entry
from dp.state.story.phrases import PHRASES, UNTOLD


def sentence(entry: Entry) -> str:
    """Describes a log entry in one sentence. Empty for an entry that a user would not care to read."""
    before, after, name = entry.before, entry.after, entry.event.type
    if entry.outcome != "applied":
        return entry.reason if isinstance(entry.event, Action) else ""
    if after.status.notices[-1:] not in ((), before.status.notices[-1:]) and not isinstance(entry.event, Action):
        return after.status.notices[-1].text
    if name in UNTOLD or after is before:
        return ""
    if name == "set_preferences" and after.preferences.welcomed != before.preferences.welcomed:
        return N_("First-run guide closed")
    if name in PHRASES:
        return PHRASES[name]
    readers = (_switches, _slots, _levels, _tracks, _effects) if isinstance(entry.event, Action) else (_switches,)
    told = next((text for reader in readers for text in reader(before, after)), "")
    return told or (
        N_("Settings changed") if isinstance(entry.event, Action) and after.settings != before.settings else ""
    )


def _switches(before: AppState, after: AppState) -> Iterator[str]:
    if (after.panic is None) != (before.panic is None):
        yield N_("Panic released") if after.panic is None else N_("Panic pressed")
    if after.input_muted != before.input_muted:
        yield N_("Muted") if after.input_muted else N_("Unmuted")
    if after.recording != before.recording:
        yield N_("Recording started") if after.recording else N_("Recording stopped")
    for (label, was), now in zip(_switch_positions(before).items(), _switch_positions(after).values(), strict=True):
        if now != was:
            yield N_(f"{label} switched on") if now else N_(f"{label} switched off")


def _switch_positions(state: AppState) -> dict[str, bool]:
    return {
        **{row.button: getattr(state.paths, str(row.switch)) for row in OUTPUTS.values() if row.button},
        VIRTUAL_SOURCE_LABEL: state.preferences.virtual_microphone,
        N_("Mixer"): state.desk.enabled,
        N_("Key sounds"): state.preferences.key_sounds,
        N_("Safety Guard"): state.setup.guard.enabled,
        N_("Trim"): state.setup.guard.headroom_enabled,
        N_("Bypass all"): state.setup.master_bypass,
        N_("Network access"): state.preferences.network.enabled,
        "OSC": state.preferences.osc.enabled,
    }


def _slots(before: AppState, after: AppState) -> Iterator[str]:
    if after.setup.active_slot not in (before.setup.active_slot, NO_SLOT):
        label = SLOT_LABELS[after.setup.active_slot]
        yield N_(f"Slot {label} chosen")


def _set_to(label: str, level: str) -> str:
    return N_(f"{label} set to {level}")


def _levels(before: AppState, after: AppState) -> Iterator[str]:
    for scale in VOLUMES.values():
        if (gain := getattr(after.setup, scale.name)) != getattr(before.setup, scale.name):
            yield _set_to(scale.label, f"{20 * math.log10(gain):+.1f} dB" if gain else "-∞ dB")
    for label, field in ((N_("Ceiling"), "ceiling_db"), (N_("Trim"), "headroom_db")):
        if (db := getattr(after.setup.guard, field)) != getattr(before.setup.guard, field):
            yield _set_to(label, f"{db:.1f} dB")


def _tracks(before: AppState, after: AppState) -> Iterator[str]:
    old = {track.id: track for track in before.setup.mixer.tracks}
    for track in after.setup.mixer.tracks:
        name, was = track.name, old.pop(track.id, None)
        if was is None:
            yield N_(f"Track “{name}” added")
        elif (muted := track.id in after.desk.muted) != (track.id in before.desk.muted):
            yield N_(f"Track “{name}” muted") if muted else N_(f"Track “{name}” unmuted")
        elif track.gain_db != was.gain_db:
            value = f"{track.gain_db:+.1f} dB"
            yield N_(f"Track “{name}” set to {value}")
        elif track is not was and track != was and track.chain == was.chain:
            yield N_(f"Track “{name}” changed")
    for track in old.values():
        yield N_(f"Track “{track.name}” removed")


def _label(state: AppState, effect: Effect) -> str:
    """The effect's label. A user's or a plugin's name is quoted, so that no client translates it."""
    label = effect.label(state.catalogue)
    return f"“{label}”" if effect.name or effect.plugin else label


def _shown(parameter: Parameter, value: float) -> str:
    return parameter.choices[round(value)] if parameter.choices else with_unit(f"{round(value, 2):g}", parameter.unit)


def _effects(before: AppState, after: AppState) -> Iterator[str]:
    for track in after.setup.mixer.tracks:
        if (chain := chain_of(after, track.id)) is (old_chain := chain_of(before, track.id)):
            continue
        old = {effect.id: effect for effect in old_chain}
        for effect in chain:
            label, was = _label(after, effect), old.pop(effect.id, None)
            if was is None:
                yield N_(f"{label} added")
            elif effect.bypassed != was.bypassed:
                yield N_(f"{label} switched off") if effect.bypassed else N_(f"{label} switched on")
            elif effect.values != was.values:
                yield _adjusted(after, was, effect)
        for effect in old.values():
            label = _label(before, effect)
            yield N_(f"{label} removed")


def _adjusted(state: AppState, was: Effect, effect: Effect) -> str:
    label = _label(state, effect)
    moved = [p for p in parameters_of(state, effect) if effect.values.get(p.name) != was.values.get(p.name)]
    if effect.plugin or len(moved) != 1:
        return N_(f"{label} adjusted")
    parameter_label = moved[0].label
    value_label = _shown(moved[0], moved[0].nearest(effect.values.get(moved[0].name, moved[0].default)))
    return N_(f"{label}: {parameter_label} set to {value_label}")
