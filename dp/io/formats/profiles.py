"""Profiles of key sounds as JSON files, which people may also write by hand."""

import os
import re
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from attrs import evolve

from dp.effects.catalogue import CATALOGUE
from dp.errors import DpError
from dp.io.formats.directpipe.importing import Import
from dp.io.formats.jsontext import read_document
from dp.io.formats.key_names import key_named
from dp.state.codec import InvalidError, dump, load, shown
from dp.state.event import RefusedError
from dp.state.events.lanes import ImportProfile
from dp.state.model import AppState
from dp.state.soundboard import MOST_LANES, SYNTHESISED, Lane, Profile, Profiles

FORMAT, VERSION, ENDING = "dp-keys", 1, ".json"
FIELDS = ("format", "version", "name", "lanes")


def is_profile(document: dict[str, Any]) -> bool:
    return document.get("format") == FORMAT or "lanes" in document


def _is_relative(sound: str) -> bool:
    """A full path from another system is not."""
    return sound not in ("", *SYNTHESISED) and not (PurePosixPath(sound).is_absolute() or PureWindowsPath(sound).drive)


def _as_meant(lane: dict[str, Any]) -> dict[str, Any]:
    key, sound = lane.get("key"), lane.get("sound")
    if isinstance(sound, str) and re.search(r"[\b\f\n\r\t]", sound):
        raise InvalidError(r"sound has a single \, which JSON reads as an escape. Write / or \\ between folders")
    return {**lane, "key": key_named(key)} if isinstance(key, str) else lane


def _lane(number: int, data: Any, folder: Path | None) -> Lane:
    try:
        data = _as_meant(data) if isinstance(data, dict) else data
        lane = load(data, Lane, "" if isinstance(data, dict) else "it")
        if folder and _is_relative(lane.sound):
            path = folder / os.path.expanduser(lane.sound.replace("\\", "/"))  # noqa: PTH111 (Path's own may raise)
            lane = load({**data, "sound": str(path)}, Lane)
        return lane
    except InvalidError as error:
        name = data.get("name") if isinstance(data, dict) else None
        called = f" ({name[:40]})" if isinstance(name, str) and name.strip() and name.isprintable() else ""
        raise InvalidError(f"lane {number}{called}: {re.sub('^the data ', 'it ', str(error))}") from None


def parse_profile(document: dict[str, Any], name: str = "Imported", folder: Path | None = None) -> Profile:
    """`name` is for one that has none. Relative sounds are in `folder`."""
    if not is_profile(document) or document.get("format", FORMAT) != FORMAT:
        raise InvalidError(f'it is not a profile of key sounds, which has "lanes" and the format "{FORMAT}"')
    if (version := load(document.get("version", VERSION), int, "version")) != VERSION:
        raise InvalidError(f"it is version {version}, and this dp reads version {VERSION}")
    if unknown := document.keys() - FIELDS:
        raise InvalidError(f"it has no field {shown(min(unknown))} (it takes: {', '.join(FIELDS)})")
    if not isinstance(listed := document.get("lanes"), list):
        raise InvalidError(f"lanes must be a list, not {shown(listed)}")
    if len(listed) > MOST_LANES:
        raise InvalidError(f"a profile holds at most {MOST_LANES} lanes, not {len(listed)}")
    lanes = tuple(_lane(number, data, folder) for number, data in enumerate(listed, 1))
    names = [lane.name for lane in lanes]
    for number, called in enumerate(names, 1):
        if (first := names.index(called) + 1) < number:
            raise InvalidError(f"lane {number} ({called}): name is taken by lane {first}")
    profile = evolve(load({"name": document.get("name", name)}, Profile), lanes=lanes)
    try:
        ImportProfile(profile).apply(AppState(CATALOGUE))  # It checks hold effects against the catalogue.
    except RefusedError as refusal:
        raise InvalidError(str(refusal)) from None
    return profile


def read_profile(path: Path) -> Profile:
    try:
        return parse_profile(read_document(path), path.stem, path.absolute().parent)
    except InvalidError as error:
        raise DpError(f"Cannot read {path}: {error}.") from None


def write_profile(profile: Profile) -> dict[str, Any]:
    return {"format": FORMAT, "version": VERSION, **dump(profile)}


def saved_profile(profiles: Profiles, name: str | None) -> Profile:
    """With no name, the one that is chosen."""
    if name is None:
        return profiles.active
    known = {profile.name: profile for profile in profiles.all}
    if name not in known:
        raise InvalidError(f"there is no profile {shown(name)} (there are: {', '.join(known)[:1000]})")
    return known[name]


def misplaced_holds(profile: Profile) -> list[str]:
    """Remarks on hold effects that are valid, and will not act where their author expects."""
    sounding, remarks = {lane.name for lane in profile.lanes if lane.sound}, []
    for number, lane in enumerate(profile.lanes, 1):
        if not (hold := lane.hold):
            continue
        subject, target = f"The hold effect of lane {number} ({lane.name})", hold.lane or lane.name
        if hold.lane and hold.on != "lane":
            remarks.append(f'{subject} acts on the {hold.on}. For it to act on {target}, give it "on": "lane".')
        elif hold.on == "lane" and target not in sounding:
            remarks.append(f"{subject} does nothing, since it acts on the lane {target}, which has no sound.")
    return remarks


def plan_profile_import(document: dict[str, Any], state: AppState, slot: int | None = None) -> Import:
    if slot is not None:
        raise InvalidError("it is a profile of key sounds, and only a preset can go into a slot")
    profile = parse_profile(document)
    remarks = misplaced_holds(profile)
    for number, lane in enumerate(profile.lanes, 1):
        if _is_relative(lane.sound):
            remarks.append(f"Lane {number} ({lane.name}) needs the full path of {lane.sound}. `dp import` adds it.")
        elif lane.sound not in ("", *SYNTHESISED) and not os.path.isfile(lane.sound):  # noqa: PTH113 (as above)
            remarks.append(f"Lane {number} ({lane.name}) is silent, since there is no file {lane.sound}.")
    replaces = any(each.name == profile.name for each in state.setup.profiles.all)
    summary = f"Imported the profile {profile.name}{', in place of the one with that name' * replaces}."
    return Import(ImportProfile(profile), summary, remarks)
