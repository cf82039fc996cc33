"""The installed panels, as a section of a full backup."""

import contextlib
from typing import Annotated, Any

from attrs import frozen

from dp.errors import DpError
from dp.io.formats.jsontext import LARGEST_FILE, compact, pretty
from dp.io.server.panels.folder import MOST_FILES, PanelFolder
from dp.state.codec import InvalidError, Longest, dump, load
from dp.state.event import RefusedError

KEY, VERSION = "dpPanels", 1
SPACING = 1024  # Bytes allowed for a template's indentation, or for its name among those left out.


@frozen
class Section:
    version: int = VERSION
    templates: Annotated[tuple[str, ...], Longest(MOST_FILES)] = ()  # XML, one plugin each.
    left_out: Annotated[tuple[str, ...], Longest(MOST_FILES)] = ()  # Plugins whose panels did not fit.


def with_panels(backup: dict[str, Any], folder: PanelFolder) -> dict[str, Any]:
    """Adds as many panels as keep the backup small enough to be imported, the newest first."""
    entries = {entry.id: entry for entry in folder.entries() if not entry.problem}
    room = LARGEST_FILE - len(pretty(backup)) - SPACING * (len(entries) + 1)
    templates, left_out = [], []
    for entry in list(entries.values())[:MOST_FILES]:
        with contextlib.suppress(InvalidError):  # A newer file for the same plugin is broken.
            if not (panel := folder.find(entry.id)):
                continue
            if (size := len(compact(panel.xml))) <= room:
                room -= size
                templates.append(panel.xml)
            else:
                left_out.append((entry.ref or entry.id)[:200])
    return {**backup, KEY: dump(Section(VERSION, tuple(templates), tuple(left_out)))} if entries else backup


def left_out_of(backup: dict[str, Any]) -> list[str]:
    """A remark on the panels that a backup had no room for, if any."""
    names = ", ".join(backup.get(KEY, {}).get("left_out", ()))[:1000]
    return [f"The backup had no room for the panels of {names}."] if names else []


def restore_panels(backup: dict[str, Any], folder: PanelFolder) -> list[str]:
    """Installs a backup's panels beside those that are there. Returns remarks, and one bad panel stops no other."""
    data = backup.get(KEY, {})
    if isinstance(data, dict) and data.get("version", VERSION) != VERSION:
        return ["Its panels are from a newer dp, and are left out."]
    try:
        section = load(data, Section, KEY)
    except InvalidError as error:
        return [f"Its panels are left out: {error}."]
    remarks, installed = [], 0
    for number, xml in reversed(list(enumerate(section.templates, 1))):
        try:
            installed += len(folder.install(xml.encode()))
        except (DpError, InvalidError, RefusedError) as error:
            remarks.append(f"Panel {number} is left out: {str(error).rstrip('.')}.")
    done = [f"Installed {installed} panel{'s' * (installed != 1)}."] if installed else []
    return [*done, *remarks[::-1], *left_out_of(backup)]
