import pytest

from dp.audio.devices.portaudio.capture import second_input
from dp.errors import DpError
from dp.state.devices import Device

WASAPI, ASIO, MME = (
    Device(name, host_api, 2, 0, 48000, False, False)
    for name, host_api in [("Microphone (USB)", "Windows WASAPI"), ("USB ASIO", "ASIO"), ("Microphone (USB)", "MME")]
)


@pytest.mark.parametrize(("host_api", "expected"), [("ASIO", WASAPI), ("", WASAPI), ("MME", MME)])
def test_a_second_input_never_takes_asios_one_stream(host_api, expected):
    assert second_input((ASIO, WASAPI, MME), host_api, "USB") == expected


def test_an_asio_device_is_refused_with_the_cause():
    with pytest.raises(DpError, match="ASIO runs one device at a time"):
        second_input((ASIO, WASAPI), "ASIO", "USB ASIO")
