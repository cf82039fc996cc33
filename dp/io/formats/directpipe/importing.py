"""Recognises an imported file, and returns the action that installs it."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from dp.effects.plugins.scan.folders import locate
from dp.errors import DpError
from dp.io.formats.directpipe.backup import SLOT_KEYS, read_backup
from dp.io.formats.directpipe.fields import Fields
from dp.io.formats.directpipe.preset import read_preset
from dp.io.formats.jsontext import read_document
from dp.state.codec import InvalidError
from dp.state.effect import Effect
from dp.state.event import Action
from dp.state.events.settings import Restore
from dp.state.events.slots import ImportSlot
from dp.state.model import AUTO, SLOT_LABELS, AppState, Slot

FOLDER_FILES = {
    "audioSettings": "settings.dppreset",
    "controlConfig": "directpipe-controls.json",
    "recordingConfig": "recording-config.json",
}


class Import(NamedTuple):
    action: Action
    summary: str
    remarks: list[str]


def slot_in_name(path: Path) -> int | None:
    match = re.fullmatch(r"slot_([A-E]|Auto)", path.stem)
    return SLOT_LABELS.index(match[1]) if match else None


def gather_folder(folder: Path, remarks: list[str]) -> dict[str, Any]:
    """A DirectPipe config folder as one backup. A file that cannot be read does not stop the others."""

    def read(path: Path) -> dict[str, Any] | None:
        for candidate in (path, path.with_name(path.name + ".bak")):
            try:
                if candidate.exists():
                    return read_document(candidate)
            except DpError as error:
                remarks.append(f"{error} It is left out.")
        return None

    backup = {key: document for key, name in FOLDER_FILES.items() if (document := read(folder / name))}
    paths = (folder / "Slots" / f"slot_{label}.dppreset" for label in SLOT_LABELS)
    if slots := {key: slot for key, slot in zip(SLOT_KEYS, map(read, paths), strict=True) if slot}:
        backup["presetSlots"] = slots
    if not backup:
        raise DpError(" ".join([f"{folder} holds no DirectPipe settings or slots that can be read.", *remarks]))
    return backup


def _obstacle(state: AppState, effect: Effect) -> str:
    try:
        if effect.plugin:
            locate(effect.plugin.path, state.preferences.plugins)
    except DpError as error:
        return str(error)
    return "" if effect.plugin or effect.kind in state.catalogue else "This dp does not have it."


def _unusable(state: AppState, label: str, chain: tuple[Effect, ...]) -> list[str]:
    return [
        f"{label}: {effect.label(state.catalogue)} keeps its place and its settings, and is skipped. {obstacle}"
        for effect in chain
        if (obstacle := _obstacle(state, effect))
    ]


def _as_backup(file: Fields) -> Fields | None:
    if any(key in file for key in ("audioSettings", "controlConfig", "presetSlots")):
        return file
    if any(key in file for key in ("sampleRate", "deviceType", "inputGain")):
        return Fields({"audioSettings": file.data}, remarks=file.remarks)
    if any(key in file for key in ("hotkeys", "midi", "server")):
        return Fields({"controlConfig": file.data}, remarks=file.remarks)
    return None


def plan_import(document: dict[str, Any], state: AppState, slot: int | None = None) -> Import:
    """Returns the action that installs a backup or a preset. A preset goes to `slot`, or else the first empty slot."""
    file = Fields(document)
    backup = _as_backup(file)
    if backup and slot is not None and "plugins" not in file:
        raise InvalidError("it is a backup, and only a preset can go into one slot")
    if backup and slot is None:
        settings = read_backup(backup, state.settings)
        for path in ("monitor", "receiver") if state.status.run else ():
            if getattr(settings.paths, path) and not getattr(state.paths, path):
                file.remarks.append(f"The {path} path was on in the file. It stays off until you switch it on.")
        chains = {f"Slot {label}": s.chain for label, s in zip(SLOT_LABELS, settings.setup.slots, strict=True)}
        for label, chain in {**chains, "The chain": settings.setup.loose_chain}.items():
            file.remarks += _unusable(state, label, chain)
        return Import(Restore(settings), "Imported the settings.", file.remarks)

    if "plugins" not in file:
        raise InvalidError("it is not a preset, a backup or a DirectPipe settings file")
    preset = read_preset(file)
    if slot is None:
        if Slot() not in state.setup.slots[:AUTO]:
            raise InvalidError("slots A to E are all in use. Name the one to replace")
        slot = state.setup.slots.index(Slot())
    remarks = file.remarks + _unusable(state, f"Slot {SLOT_LABELS[slot]}", preset.chain)
    return Import(ImportSlot(slot, preset), f"Imported the preset into slot {SLOT_LABELS[slot]}.", remarks)
