from typing import get_args

import pytest
from attrs import evolve, fields_dict

from dp.state.devices import Device, Devices
from dp.state.edits import with_status
from dp.state.mix import mix_of
from dp.state.model import Setup
from dp.state.outputs import OUTPUTS, Kind, Paths, SwitchName
from tests.support.rack import after, fresh_state

AVAILABLE = (
    Device("Blue Yeti", "PipeWire", 2, 0, 48000, default_input=True),
    Device("Webcam", "PipeWire", 1, 0, 48000),
    Device("System default", "PipeWire", 2, 0, 48000, follows="Blue Yeti"),
)


def test_the_table_names_only_kinds_switches_and_volumes_that_exist():
    assert tuple(OUTPUTS) == get_args(Kind)
    assert {row.switch for row in OUTPUTS.values()} - {None} == set(fields_dict(Paths)) == set(get_args(SwitchName))
    assert {row.volume for row in OUTPUTS.values()} - {""} <= set(fields_dict(Setup))


@pytest.mark.parametrize(
    ("microphone", "channels", "track_input", "is_muted_with_it"),
    [
        ("Blue Yeti", (1, 2), "1", True),
        ("Blue Yeti", (2,), "1-2", True),
        ("Blue Yeti", (1,), "2", False),
        ("Blue Yeti", (1, 2), "3-4", False),
        ("Blue Yeti", (1, 2), "device:yeti", True),
        ("Blue Yeti", (3,), "device:Blue Yeti", False),
        ("Blue Yeti", (1, 2), "device:System default", True),
        ("System default", (1, 2), "device:Blue Yeti", True),
        ("Webcam", (1, 2), "device:System default", False),
        ("default", (1, 2), "device:pipewire", True),
        ("Blue Yeti", (1, 2), "device:Webcam", False),
        ("Blue Yeti", (1, 2), "demo", False),
    ],
)
def test_muting_the_microphone_mutes_every_track_that_takes_it(microphone, channels, track_input, is_muted_with_it):
    state = evolve(with_status(fresh_state(), available=AVAILABLE), devices=Devices("PipeWire", microphone))
    state = after(after(state, "select_devices", input_channels=list(channels)), "mixer_toggle")
    state = after(state, "add_track", input=track_input)
    assert mix_of(state).muted == set()
    assert mix_of(after(state, "input_mute_toggle")).muted == ({1, 3} if is_muted_with_it else {1})
