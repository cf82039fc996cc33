import base64
import json

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

from dp.cli import main
from dp.io.formats.directpipe import juce_base64
from dp.io.formats.directpipe.backup import write_backup
from dp.io.formats.directpipe.importing import plan_import
from dp.io.formats.directpipe.preset import write_preset
from dp.io.formats.settings import SettingsFile
from dp.state.codec import InvalidError
from dp.state.controls import MidiBinding
from dp.state.hotkeys import Hotkey
from dp.state.reducer import reduce
from tests.support.rack import after, fresh_state


def built_in(kind, **state):
    return {"type": f"builtin_{kind}", "state": juce_base64.encode(json.dumps(state).encode())}


def bound(number, **params):
    return {"action": number - 1, "intParam": 0, "floatParam": 0.0, "stringParam": "", **params}


PLUGIN = {
    "name": "Pro-Q",
    "path": "C:\\VST\\Pro-Q.dll",
    "bypassed": True,
    "state": juce_base64.encode(b"\x00\xff!"),
}
PRESET = {
    "version": 4,
    "type": "chain",
    "name": "게임 'ż'",
    "plugins": [
        built_in("filter", hpfFrequency=90.0, lpfEnabled=True),
        PLUGIN,
        {"type": "builtin_auto_gain"},
    ],
}
AUDIO = {
    "version": 4,
    "activeSlot": 1,
    "sampleRate": 44100.0,
    "bufferSize": 480,
    "inputGain": 2.4,
    "deviceType": "Windows Audio",
    "inputDevice": "마이크 (USB)",
    "outputDevice": "CABLE Input",
    "inputChannelMask": [2],
    "channelMode": 1,
    "ipcEnabled": True,
    "outputs": {"monitorVolume": 0.5},
    "safetyLimiter": {"ceiling_dB": -1.100000023},
    "plugins": PRESET["plugins"],
}
CONTROLS = {
    "hotkeys": [{"modifiers": 6, "virtualKey": 0x71, "action": bound(11, intParam=1)}],
    "midi": [{"cc": 7, "note": -1, "channel": 2, "type": 2, "action": bound(3, stringParam="output")}],
    "server": {"httpPort": 9000},
}
FULL = {
    "version": 2,
    "type": "full",
    "platform": "windows",
    "audioSettings": AUDIO,
    "controlConfig": CONTROLS,
    "presetSlots": {
        "A": None,
        "B": PRESET,
        "*": {"plugins": [built_in("noise_removal", strength=2, vadThreshold=0.9)]},
    },
}


def imported(document, state=None, slot=None):
    state = state or fresh_state()
    action, _, remarks = plan_import(json.loads(json.dumps(document)), state, slot)
    return reduce(state, action), " ".join(remarks)


def without_ids(state):
    return write_backup(state.settings, full=True) | {"exportDate": ""}


def test_juce_base64_packs_the_lowest_bits_first():
    assert juce_base64.encode(bytes([1, 2, 255])) == "3.AHv+"


@given(st.binary())
def test_juce_base64_round_trips(data):
    assert juce_base64.decode(juce_base64.encode(data)) == data


def test_a_windows_backup_restores_as_far_as_it_can_and_keeps_the_rest():
    state, remarks = imported(FULL)
    setup, (theirs,) = state.setup, state.other_drivers
    assert (setup.active_slot, setup.input_gain, setup.channel_mode, setup.guard.ceiling_db) == (
        1,
        2,
        "mono",
        -1.1,
    )
    assert (setup.slots[1].name, setup.monitor_volume, state.paths.receiver) == ("게임 'ż'", 0.5, True)
    assert [effect.values for effect in setup.chain] == [{"high_pass_hz": 90, "low_pass": 1}, {}, {}]
    assert setup.slots[5].chain[0].values == {"strength": 2}
    assert base64.b64decode(setup.chain[1].plugin.state) == b"\x00\xff!"
    assert (theirs.input, theirs.input_channels, state.devices) == (
        "마이크 (USB)",
        (3,),
        fresh_state().devices,
    )
    assert setup.controls.hotkeys == (Hotkey("ctrl+shift+f2", "switch_preset_slot", {"slot": 1}),)
    assert setup.controls.midi == (
        MidiBinding("cc", 7, "set_volume", {"target": "output", "value": 0}, "continuous", 2),
    )
    assert state.preferences.http_port == 9000
    assert all(word in remarks for word in ("Pro-Q", "Windows WASAPI", "inputGain"))


def edited_state():
    state = after(imported(FULL)[0], "set_volume", target="receiver", value=0.3)
    state = after(after(state, "rename_effect", index=1, name="Tone"), "set_channel_mode", mode="stereo")
    state = after(after(state, "auto_processors_add"), "set_parameter", index=0, name="amount", value=40)
    controls = evolve(state.setup.controls, hotkeys=(Hotkey("alt+z", "undo"),))
    return evolve(state, setup=evolve(state.setup, controls=controls))


def test_a_full_backup_loses_nothing():
    state = edited_state()
    assert without_ids(imported(write_backup(state.settings, full=True))[0]) == without_ids(state)


def test_a_settings_backup_leaves_the_slots_alone_and_a_hand_edit_counts():
    backup = write_backup(edited_state().settings, full=False)
    backup["audioSettings"]["inputGain"] = 0.7
    state = imported(backup)[0]
    assert (state.setup.input_gain, state.setup.receiver_volume) == (0.7, 0.3)
    assert without_ids(state)["presetSlots"] == without_ids(fresh_state())["presetSlots"]


def test_a_preset_goes_out_as_directpipe_reads_it():
    written = write_preset(imported(PRESET)[0].setup.slots[0])["plugins"]
    assert json.loads(juce_base64.decode(written[0]["state"])) == {
        "hpfEnabled": True,
        "hpfFrequency": 90,
        "lpfEnabled": True,
        "lpfFrequency": 16000,
    }
    assert written[1].items() >= PLUGIN.items()


def test_a_file_cannot_unmute_allow_a_page_or_name_a_file_as_a_device():
    theirs = after(fresh_state(), "allow_origin", origin="https://evil.test")
    theirs = evolve(theirs, devices=evolve(theirs.devices, output="file:/x.wav"))
    mine = after(after(fresh_state(), "input_mute_toggle"), "toggle_mute")
    state = imported(write_backup(theirs.settings, full=True), mine)[0]
    assert (state.input_muted, state.paths.output) == (True, False)
    assert (state.preferences.allowed_origins, state.devices.output) == ((), "none")


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"a": 1}, "not a preset"),
        (PRESET | {"version": 5}, "version is 5"),
        (PRESET | {"plugins": [{"bypassed": "no"}]}, r"plugins\[0\].bypassed must be true or false"),
        (PRESET | {"plugins": [{"state": "99.AB"}]}, r"plugins\[0\].state is cut short"),
        (PRESET | {"plugins": [{}] * 65}, "at most 64"),
        (FULL | {"audioSettings": {"inputGain": "loud"}}, "audioSettings.inputGain must be a finite number"),
    ],
)
def test_damage_is_named(document, message):
    with pytest.raises(InvalidError, match=message):
        imported(document)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_whole_folder_with_one_broken_slot(tmp_path, capsys, encoding):
    (tmp_path / "theirs" / "Slots").mkdir(parents=True)
    files = {
        "settings.dppreset": AUDIO,
        "directpipe-controls.json": CONTROLS,
        "Slots/slot_B.dppreset": PRESET,
    }
    for name, document in files.items():
        text = json.dumps(document, indent=1, ensure_ascii=False)
        (tmp_path / "theirs" / name).write_text(text, encoding, newline="\r\n")
    (tmp_path / "theirs" / "Slots" / "slot_C.dppreset").write_text("{")
    assert main(["import", str(tmp_path / "theirs"), "--config-dir", str(tmp_path / "mine")]) == 0
    assert "slot_C.dppreset" in capsys.readouterr().out
    setup = SettingsFile(tmp_path / "mine").load().setup
    assert (setup.slots[1].name, len(setup.chain), len(setup.controls.midi)) == ("게임 'ż'", 3, 1)


@pytest.mark.parametrize("action", ["clear_presets", "factory_reset"])
def test_clearing_leaves_a_backup_that_restores(product, action):
    client = product.start("--input", "none")
    client.act("rename_slot", slot=2, name="Mine")
    client.act(action)
    assert client.state().setup.slots[2].name == ""
    product.here("import", *(product.config / "backups").iterdir())
    assert client.state().setup.slots[2].name == "Mine"
