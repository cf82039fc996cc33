"""Settings with faults: what can be read is kept, and what is in doubt is muted."""

from typing import Any

import attrs

from dp.io.formats.salvage import Loss, salvaged, with_exact_names
from dp.state.codec import InvalidError, dump, load
from dp.state.model import SLOT_LABELS, Settings
from dp.state.outputs import ALL_OFF

MOST_NAMED = 10
SWITCHES = ("input_muted", "paths", "panic", "desk")
# A fault in these fields may put another microphone on air, send the voice elsewhere, or play it without its chain.
ROUTING = ("devices", "monitor", "mixer", "active_slot", "master_bypass")
CHAINS = ("setup", "slots", "chain", "loose_chain", "plugin", "silence_if_it_fails")
LEVELS = ("input_gain", "output_volume", "monitor_volume", "receiver_volume")


def _casts_doubt(loss: Loss, data: dict[str, Any]) -> bool:
    names = [step for step in loss.place if isinstance(step, str)]
    if loss.unknown:  # An unknown field may be a misspelt mute.
        return names[0] in SWITCHES or (len(names) == 1 and not data.keys() >= set(SWITCHES))
    if "scenes" in names or "profiles" in names or names[-1] in ("name", "colour"):
        return False
    return names[0] in SWITCHES or names[-1] in (*CHAINS, *LEVELS) or any(name in ROUTING for name in names[:2])


def _with_every_slot(data: dict[str, Any], losses: list[Loss]) -> None:
    """Repairs the list of slots in place. A slot that cannot be read becomes empty, so the rest keep their places."""
    if not isinstance(setup := data.get("setup"), dict) or not isinstance(slots := setup.get("slots"), list):
        return
    if len(slots) != len(SLOT_LABELS):
        losses.append(Loss(("setup", "slots"), f"must hold {len(SLOT_LABELS)} slots, not {len(slots)}"))
    setup["slots"] = slots = (slots + [{}] * len(SLOT_LABELS))[: len(SLOT_LABELS)]
    for number, slot in enumerate(slots):
        if not isinstance(slot, dict):
            losses.append(Loss(("setup", "slots", number), "must be an object"))
            slots[number] = {}


def _listed(losses: list[Loss]) -> list[str]:
    more = [f"{len(losses) - MOST_NAMED} more are left out."] * (len(losses) > MOST_NAMED)
    return [f"Left out: {loss}." for loss in losses[:MOST_NAMED]] + more


def read_known_settings(data: Any, remarks: list[str]) -> Settings:
    """Reads a backup's settings. Unknown fields are left out, and a bad value refuses the whole import."""
    losses: list[Loss] = []
    settings = load(with_exact_names(data, Settings, losses), Settings, "dp.settings")
    remarks += _listed(losses)
    return settings


def read_settings(data: Any, remarks: list[str], spare: Settings | None = None) -> Settings:
    """Reads settings that may be damaged. A bad value is taken from `spare`, an older copy, or else is the default."""
    try:
        return load(data, Settings, "settings")
    except InvalidError:
        if not isinstance(data, dict):
            raise
    losses: list[Loss] = []
    data = with_exact_names(data, Settings, losses)
    _with_every_slot(data, losses)
    settings = load(salvaged(data, Settings, losses, dump(spare) if spare else attrs.NOTHING), Settings)
    remarks += _listed(losses)
    doubts = {loss.place[0] for loss in losses if _casts_doubt(loss, data)}
    if doubts & {"paths", "panic"}:
        remarks.append("Panic is on, since it is not known which outputs were muted.")
        settings = attrs.evolve(settings, paths=ALL_OFF, panic=settings.panic or settings.paths)
    if doubts:
        remarks.append("The microphone is muted. Check the settings, then unmute it.")
        settings = attrs.evolve(settings, input_muted=True)
    return settings
