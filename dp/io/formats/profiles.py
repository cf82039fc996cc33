"""Profiles of key sounds as JSON files, which people may also write by hand."""

import os
import re
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from attrs import evolve

from dp.effects.catalogue import CATALOGUE
from dp.errors import DpError
from dp.io.formats.directpipe.importing import Import
from dp.io.formats.jsontext import BACKSLASH_HINT, read_document
from dp.io.formats.key_names import key_named
from dp.io.formats.salvage import Loss, known_fields, matching_name, with_exact_names
from dp.state.codec import InvalidError, dump, load, shown
from dp.state.event import RefusedError
from dp.state.events.lanes import ImportProfile
from dp.state.model import AppState
from dp.state.soundboard import MOST_LANES, SYNTHESISED, Lane, Profile, Profiles

FORMAT, VERSION, ENDING = "dp-keys", 2, ".json"  # Version 1 has fewer fields, which take their defaults.
FIELDS = ("format", "version", "name", "lanes")
MOST_NAMED = 10


def is_profile(document: dict[str, Any]) -> bool:
    return document.get("format") == FORMAT or any(key.strip().lower() == "lanes" for key in document)


def _is_relative(sound: str) -> bool:
    """Whether the path is relative on every system. A Windows drive path is not, even on Linux."""
    return sound not in ("", *SYNTHESISED) and not (PurePosixPath(sound).is_absolute() or PureWindowsPath(sound).drive)


def _hold_as_meant(hold: dict[str, Any], lanes: list[Any]) -> dict[str, Any]:
    effect = CATALOGUE.get(str(hold.get("effect")))
    parameters = [parameter.name for parameter in effect.parameters] if effect else []
    meant = {**hold, "lane": matching_name(hold.get("lane", ""), lanes)}
    for field in ("sweeps", "values"):
        if isinstance(entries := hold.get(field), dict):
            meant[field] = {matching_name(name, parameters): value for name, value in entries.items()}
    return meant


def _as_meant(lane: dict[str, Any], lanes: list[Any]) -> dict[str, Any]:
    """Corrects how a lane's key, sound and hold effect are spelt. `lanes` has the names of all the lanes."""
    meant = dict(lane)
    if isinstance(key := lane.get("key"), str):
        meant["key"] = key_named(key)
    if isinstance(sound := lane.get("sound"), str):
        if re.search(r"[\b\f\n\r\t]", sound):
            raise InvalidError(f"sound {BACKSLASH_HINT}")
        meant["sound"] = matching_name(sound, SYNTHESISED)
    if isinstance(hold := lane.get("hold"), dict):
        meant["hold"] = _hold_as_meant(hold, lanes)
    return meant


def _respelt(document: dict[str, Any], remarks: list[str]) -> dict[str, Any]:
    """Corrects the spelling of field names. Unknown fields are dropped with a remark, since they may be typos."""
    extra: list[Loss] = []
    document = known_fields(document, FIELDS, extra)
    said = [f"Ignored: {loss}." for loss in extra]
    if isinstance(listed := document.get("lanes"), list) and len(listed) <= MOST_LANES:
        document["lanes"] = []
        for number, lane in enumerate(listed, 1):
            document["lanes"].append(with_exact_names(lane, Lane, extra := []))
            said += (f"Ignored in lane {number}: {loss}." for loss in extra)
    remarks += said[:MOST_NAMED] + [f"{len(said) - MOST_NAMED} more are ignored."] * (len(said) > MOST_NAMED)
    return document


def _lane(number: int, data: Any, folder: Path | None, lanes: list[Any]) -> Lane:
    try:
        data = _as_meant(data, lanes) if isinstance(data, dict) else data
        lane = load(data, Lane, "" if isinstance(data, dict) else "it")
        if folder and _is_relative(lane.sound):
            path = folder / os.path.expanduser(lane.sound.replace("\\", "/"))  # noqa: PTH111 (Path's own may raise)
            lane = load({**data, "sound": str(path)}, Lane)
        return lane
    except InvalidError as error:
        name = data.get("name") if isinstance(data, dict) else None
        called = f" ({name[:40]})" if isinstance(name, str) and name.strip() and name.isprintable() else ""
        raise InvalidError(f"lane {number}{called}: {re.sub('^the data ', 'it ', str(error))}") from None


def parse_profile(
    document: dict[str, Any], name: str = "Imported", folder: Path | None = None, remarks: list[str] | None = None
) -> Profile:
    """Reads a profile. `name` is used if the document has none, and relative sound paths start from `folder`."""
    document = _respelt(document, [] if remarks is None else remarks)
    if not is_profile(document) or matching_name(document.get("format", FORMAT), [FORMAT]) != FORMAT:
        raise InvalidError(f'it is not a profile of key sounds, which has "lanes" and the format "{FORMAT}"')
    if not 1 <= (version := load(document.get("version", VERSION), int, "version")) <= VERSION:
        raise InvalidError(f"it is version {version}, and this dp reads versions 1 to {VERSION}")
    if not isinstance(listed := document.get("lanes"), list):
        raise InvalidError(f"lanes must be a list, not {shown(listed)}")
    if len(listed) > MOST_LANES:
        raise InvalidError(f"a profile holds at most {MOST_LANES} lanes, not {len(listed)}")
    typed_names = [data.get("name") for data in listed if isinstance(data, dict)]
    lanes = tuple(_lane(number, data, folder, typed_names) for number, data in enumerate(listed, 1))
    names = [lane.name for lane in lanes]
    for number, called in enumerate(names, 1):
        if (first := names.index(called) + 1) < number:
            raise InvalidError(f"lane {number} ({called}): name is taken by lane {first}")
    profile = evolve(load({"name": document.get("name", name)}, Profile), lanes=lanes)
    try:
        ImportProfile(profile).apply(AppState(CATALOGUE))  # Only to check the effects against the catalogue.
    except RefusedError as refusal:
        raise InvalidError(str(refusal)) from None
    return profile


def read_profile(path: Path, remarks: list[str] | None = None) -> Profile:
    try:
        return parse_profile(read_document(path), path.stem, path.absolute().parent, remarks)
    except InvalidError as error:
        raise DpError(f"Cannot read {path}: {error}.") from None


def write_profile(profile: Profile) -> dict[str, Any]:
    return {"format": FORMAT, "version": VERSION, **dump(profile)}


def saved_profile(profiles: Profiles, name: str | None) -> Profile:
    """Returns the named profile, or with no name the current one."""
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
    remarks: list[str] = []
    profile = parse_profile(document, remarks=remarks)
    remarks += misplaced_holds(profile)
    for number, lane in enumerate(profile.lanes, 1):
        if _is_relative(lane.sound):
            remarks.append(f"Lane {number} ({lane.name}) needs the full path of {lane.sound}. `dp import` adds it.")
        elif lane.sound not in ("", *SYNTHESISED) and not os.path.isfile(lane.sound):  # noqa: PTH113 (as above)
            remarks.append(f"Lane {number} ({lane.name}) is silent, since there is no file {lane.sound}.")
    replaces = any(each.name == profile.name for each in state.setup.profiles.all)
    summary = f"Imported the profile {profile.name}{', in place of the one with that name' * replaces}."
    return Import(ImportProfile(profile), summary, remarks)
