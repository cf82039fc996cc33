"""deviceType, which says what driver a file's devices are on."""

import pytest
from attrs import evolve

from dp.io.formats.directpipe.importing import plan_import
from dp.state.devices import Devices, Monitor
from dp.state.reducer import reduce
from tests.support.rack import fresh_state

IN_USE = Devices("ALSA", "Microphone", "Cable")


def imported(**audio):
    before = evolve(fresh_state(), devices=IN_USE)
    planned = plan_import({"inputGain": 0.5, "inputDevice": "Other", **audio}, before)
    return reduce(before, planned.action), " ".join(planned.remarks)


def test_a_driver_that_does_not_exist_is_named_and_replaces_no_device():
    state, remarks = imported(deviceType="Windwos Audio", outputs={"monitorDevice": "Phones"})
    assert (state.devices, state.monitor, state.setup.input_gain) == (IN_USE, Monitor(), 0.5)
    assert "deviceType is 'Windwos Audio'" in remarks


def test_devices_with_no_driver_are_not_dropped_in_silence():
    state, remarks = imported(devicetype="ALSA")
    assert (state.devices, "deviceType, which names their driver, is missing" in remarks) == (IN_USE, True)


@pytest.mark.parametrize("driver", ["", "PulseAudio", "MME"])
def test_a_driver_that_only_dp_writes_is_taken(driver):
    state, remarks = imported(deviceType=driver)
    assert (state.devices.host_api, state.devices.input, remarks) == (driver, "Other", "")
