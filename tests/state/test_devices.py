import pytest

from dp.state.devices import Device
from dp.state.event import parse_action
from dp.state.events.devices import DevicesListed
from dp.state.reducer import attempt, reduce
from dp.state.snapshot import devices_in_use
from tests.support.rack import after, fresh_state

LISTED = reduce(
    fresh_state(),
    DevicesListed(
        (
            Device("마이크 (USB)", "Windows WASAPI", 1, 0, 48000),
            Device("Cable", "Windows WASAPI", 0, 2, 48000),
            Device("Cable B", "Windows WASAPI", 0, 2, 48000),
            Device("마이크 (USB)", "MME", 1, 0, 44100),
        )
    ),
)


def test_a_part_is_stored_as_the_whole_name_on_the_best_host_api():
    devices = after(LISTED, "select_devices", input="usb", output="Cable").devices
    assert (devices.host_api, devices.input, devices.output) == ("Windows WASAPI", "마이크 (USB)", "Cable")


@pytest.mark.parametrize(
    ("params", "reason"),
    [
        ({"output": "cab"}, "more than one"),
        ({"input": "Cable"}, "no input"),
        ({"host_api": "JACK"}, "no host API"),
    ],
)
def test_no_guess_is_made(params, reason):
    assert reason in attempt(LISTED, parse_action("select_devices", params))[2]


def test_a_stand_in_leaves_the_choice_alone():
    chosen = after(LISTED, "select_devices", input="usb")
    demo = after(chosen, "select_devices", input="demo")
    assert (devices_in_use(demo).input, demo.settings) == ("demo", chosen.settings)


def test_each_host_api_remembers_its_own_settings():
    first = after(LISTED, "select_devices", input="usb", output="Cable B", block=128)
    second = after(first, "select_devices", host_api="mme")
    assert second.devices.output == "none"
    assert after(second, "select_devices", host_api="wasapi").devices == first.devices
