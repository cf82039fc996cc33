""".dpbackup (settings and bindings) and .dpfullbackup (those, and every chain).

A backup that dp writes has DirectPipe's sections, and a `dp` section for what they cannot say. If a DirectPipe section
has been edited since, it wins over the `dp` section.
"""

import sys
import time
from typing import Any

from attrs import evolve

import dp
from dp.io.formats.damaged_settings import read_known_settings
from dp.io.formats.directpipe.audio_settings import read_audio, with_devices, with_monitor, write_audio
from dp.io.formats.directpipe.controls import read_controls, write_controls
from dp.io.formats.directpipe.fields import Fields
from dp.io.formats.directpipe.preset import read_chain, read_preset, write_chain, write_preset
from dp.state.codec import PathText, dump
from dp.state.devices import is_override, names_a_path, set_aside
from dp.state.edits import replaced
from dp.state.mixer import Mixer, Track, input_fields
from dp.state.model import AUTO, NO_SLOT, Settings, Setup, Slot

VERSION, OWN_VERSION = 2, 2  # DirectPipe's, and that of the dp section, which follows dp-settings.
SLOT_KEYS = ("A", "B", "C", "D", "E", "*")
PLATFORMS = {"win32": "windows", "darwin": "macos"}


def _with_chains(settings: Settings, source: Setup) -> Settings:
    chains = {"slots": source.slots, "active_slot": source.active_slot, "loose_chain": source.loose_chain}
    return evolve(settings, setup=evolve(settings.setup, **chains))  # type: ignore[arg-type]


def write_backup(settings: Settings, full: bool) -> dict[str, Any]:
    setup = settings.setup
    backup = {
        "version": VERSION,
        "platform": PLATFORMS.get(sys.platform, "linux"),
        "exportDate": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
        "appVersion": f"dp {dp.__version__}",
        "audioSettings": (audio := write_audio(settings)),
        "controlConfig": write_controls(setup.controls, settings.preferences),
        "dp": {"version": OWN_VERSION, "settings": dump(_with_chains(settings, Setup(slots=(Slot(),) * 6)))},
    }
    if not full:
        return backup
    audio |= {"activeSlot": setup.active_slot, "plugins": write_chain(setup.chain)}
    slots = {key: write_preset(s) if s != Slot() else None for key, s in zip(SLOT_KEYS, setup.slots, strict=True)}
    return {**backup, "type": "full", "presetSlots": slots}


def _without_new_paths(mixer: Mixer, current: Mixer, remarks: list[str]) -> Mixer:
    """Removes file and socket addresses that are new here.

    An imported file must not put a local file on air, or send the voice to a socket.
    """
    places = {place for track in current.tracks for place in (*track.inputs, *track.feeds)} | {*current.solo_feeds}

    def allowed(place: str) -> bool:
        if not (harmless := place in places or not names_a_path(place)):
            remark = f"A file cannot connect the mixer to {place}. Choose it again yourself."
            remarks.extend({remark} - {*remarks})
        return harmless

    def cleaned(tracks: tuple[Track, ...]) -> tuple[Track, ...]:
        return tuple(
            evolve(t, **input_fields([*filter(allowed, t.inputs)]), feeds=tuple(filter(allowed, t.feeds)))
            for t in tracks
        )

    return evolve(
        mixer,
        tracks=cleaned(mixer.tracks),
        solo_feeds=tuple(filter(allowed, mixer.solo_feeds)),
        scenes=tuple(evolve(scene, tracks=cleaned(scene.tracks)) for scene in mixer.scenes),
    )


def _read_own(own: Fields, current: Settings) -> tuple[Settings, Settings]:
    """The dp section as it was written, and as it applies here."""
    own.check_version(OWN_VERSION)
    written = read_known_settings(own.data["settings"], own.remarks) if "settings" in own else current
    origins = current.preferences.allowed_origins
    for origin in written.preferences.allowed_origins:
        if origin not in origins:
            own.remarks.append(f"A file cannot allow a web page. To do so: dp ctl allow_origin origin={origin}")
    others = current.other_drivers
    for devices in written.other_drivers:
        others = set_aside(others, devices, current.devices)
    mine, theirs = current.preferences.plugins, written.preferences.plugins
    for folder in theirs.folders:
        if folder not in mine.folders:
            own.remarks.append(f"A file cannot add a plugin folder. To do so: dp scan --folder {folder!r}")
    preferences = evolve(
        written.preferences,
        allowed_origins=origins,
        release_address=current.preferences.release_address,
        start_with_system=current.preferences.start_with_system,
        plugins=evolve(mine, preload_mb=theirs.preload_mb),
    )
    here = evolve(
        written,
        setup=evolve(written.setup, mixer=_without_new_paths(written.setup.mixer, current.setup.mixer, own.remarks)),
        preferences=preferences,
        devices=current.devices,
        monitor=current.monitor,
        other_drivers=others,
    )
    return written, _with_chains(here, current.setup)


def _read_chains(backup: Fields, setup: Setup) -> Setup:
    slots, audio = backup.part("presetSlots"), backup.part("audioSettings")
    if "presetSlots" in backup:
        # A slot that is null is empty. One that is not mentioned stays as it is.
        read = [
            read_preset(slots.part(key)) if key in slots else Slot() if key in slots.data else old
            for key, old in zip(SLOT_KEYS, setup.slots, strict=True)
        ]
        setup = evolve(setup, slots=(*read[:AUTO], Slot(chain=read[AUTO].chain)))
    if "plugins" not in audio:
        return setup
    playing, active = read_chain(audio), int(audio.within("activeSlot", NO_SLOT, AUTO, NO_SLOT))
    if active != NO_SLOT and setup.slots[active].chain not in ((), playing):
        backup.remarks.append("The chain that was playing differs from its slot. Both are kept, with no slot active.")
        active = NO_SLOT
    if active == NO_SLOT:
        return evolve(setup, active_slot=NO_SLOT, loose_chain=playing)
    slot = Slot(setup.slots[active].name, playing)
    return evolve(setup, active_slot=active, slots=replaced(setup.slots, active, slot))


def read_backup(backup: Fields, current: Settings) -> Settings:
    backup.check_version(VERSION)
    audio, config = backup.part("audioSettings"), backup.part("controlConfig")
    audio.check_version(4)
    written, settings = _read_own(backup.part("dp"), current) if "dp" in backup else (None, current)

    unedited = written and write_audio(written).items() <= audio.data.items()
    if (
        written
        and unedited
        and not any(map(is_override, (written.devices.input, written.devices.output, written.monitor.output)))
    ):
        settings = with_monitor(
            with_devices(settings, written.devices, backup.remarks), written.monitor, backup.remarks
        )
    else:
        settings = read_audio(audio, settings)

    controls, preferences = settings.setup.controls, settings.preferences
    if not written or write_controls(controls, preferences) != config.data:
        controls, preferences = read_controls(config, controls, preferences)
    folder = backup.part("recordingConfig").get("recordingFolder", PathText, preferences.recording_folder)
    setup = _read_chains(backup, evolve(settings.setup, controls=controls))
    return evolve(settings, setup=setup, preferences=evolve(preferences, recording_folder=folder))
