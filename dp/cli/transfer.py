"""dp import and dp export. They go through a running dp if there is one, and to its files if not."""

import contextlib
import functools
from argparse import Namespace
from pathlib import Path
from typing import Any

from dp.client import ApiError, Client, NotRunningError
from dp.effects.catalogue import CATALOGUE
from dp.errors import DpError
from dp.folders import ConfigFolder, config_folder
from dp.io.formats.atomic import dated_name, write_atomically
from dp.io.formats.backups import back_up_before
from dp.io.formats.directpipe.backup import write_backup
from dp.io.formats.directpipe.importing import gather_folder, plan_import, slot_in_name
from dp.io.formats.directpipe.preset import PRESET_ENDINGS, write_preset
from dp.io.formats.imports import read_import
from dp.io.formats.instance import AlreadyRunningError, own_folder
from dp.io.formats.jsontext import compact, pretty
from dp.io.formats.profiles import ENDING, is_profile, parse_profile, plan_profile_import, saved_profile, write_profile
from dp.io.formats.settings import SettingsFile
from dp.io.server.panels.backup import left_out_of, restore_panels, with_panels
from dp.io.server.panels.folder import PanelFolder
from dp.state.codec import InvalidError
from dp.state.events.mutes import PanicMute
from dp.state.events.settings import Restore, initial_state
from dp.state.model import NO_SLOT, Settings, Slot
from dp.state.store import Store

ENDINGS = (*PRESET_ENDINGS, ".dpbackup", ".dpfullbackup", ENDING)


def _import_offline(folder: ConfigFolder, document: dict[str, Any], slot: int | None) -> list[str]:
    with own_folder(folder):
        file = SettingsFile(folder.path)
        store = Store(initial_state(CATALOGUE, file.load()), back_up=functools.partial(back_up_before, folder.backups))
        if in_panic := store.state.panic is not None:  # dp is not running, so panic can be lifted for the import.
            store.dispatch(PanicMute(muted=False))
        plan = plan_profile_import if is_profile(document) else plan_import
        action, summary, remarks = plan(document, store.state, slot)
        if (entry := store.dispatch(action)).outcome != "applied":
            raise InvalidError(entry.reason)
        if in_panic:
            store.dispatch(PanicMute(muted=True))
        file.save(store.state.settings)
        if isinstance(action, Restore):
            remarks += restore_panels(document, PanelFolder(folder.panels))
        return [*file.problems, summary, *remarks]


def _import_live(folder: ConfigFolder, document: dict[str, Any], slot: int | None) -> list[str]:
    try:
        client = Client.find(folder.path, "dp import")
    except NotRunningError:
        raise DpError(f"dp is running on {folder.path} with no server. Quit it, then import.") from None
    result = client.request("POST", "import" if slot is None else f"import?slot={slot}", compact(document))
    return [result["summary"], *result["remarks"]]


def import_(arguments: Namespace) -> None:
    path, folder = arguments.path, config_folder(arguments.config_dir)
    left_out: list[str] = []
    document = gather_folder(path, left_out) if path.is_dir() else read_import(path, left_out)
    slot = slot_in_name(path) if arguments.slot is None else arguments.slot
    try:
        if is_profile(document):  # Parsed here, since a running dp would not know the file's name and folder.
            document = write_profile(parse_profile(document, path.stem, path.absolute().parent, left_out))
        try:
            report = _import_offline(folder, document, slot)
        except AlreadyRunningError:
            report = _import_live(folder, document, slot)
    except (InvalidError, ApiError) as error:
        raise DpError(f"Cannot import {path}: {error}. Nothing was changed.") from None
    print(*report, *left_out, f"What was there before is in {folder.backups}.", sep="\n")


def _current_settings(folder: ConfigFolder) -> Settings:
    with contextlib.suppress(NotRunningError):
        return Client.find(folder.path).state().settings
    if folder.chosen and not folder.path.is_dir():
        raise DpError(f"{folder.path} is not a config folder.")
    file = SettingsFile(folder.path)
    settings = file.load(repair=False)
    if file.lost:
        raise DpError(f"{file.problems[0]} Nothing was exported.")
    for problem in file.problems:
        print(problem)
    return settings


def export(arguments: Namespace) -> None:
    needed = PRESET_ENDINGS if arguments.slot is not None else (ENDING,) if arguments.profile is not None else ()
    path: Path = arguments.path or dated_name(Path(), "dp-", needed[0] if needed else ".dpfullbackup")
    ending = path.suffix.lower()
    if ending not in (needed or ENDINGS):
        raise DpError(f"End {path.name} in {' or '.join(needed or ENDINGS)}.")
    if path.exists() and not arguments.force:
        raise DpError(f"{path} exists. Choose another name, or add --force.")
    settings = _current_settings(config_folder(arguments.config_dir))
    if ending in PRESET_ENDINGS:
        setup = settings.setup
        index = setup.active_slot if arguments.slot is None else arguments.slot
        document = write_preset(Slot(chain=setup.loose_chain) if index == NO_SLOT else setup.slots[index])
    elif ending == ENDING:
        try:
            document = write_profile(saved_profile(settings.setup.profiles, arguments.profile))
        except InvalidError as error:
            raise DpError(f"Cannot export: {error}.") from None
    else:
        document = write_backup(settings, full=ending == ".dpfullbackup")
    if ending == ".dpfullbackup":
        document = with_panels(document, PanelFolder(config_folder(arguments.config_dir).panels))
    write_atomically(path, pretty(document), mode=0o666)
    for remark in left_out_of(document):
        print(remark)
    print(f"Wrote {path}{', a profile of key sounds' * (ending == ENDING)}.")
