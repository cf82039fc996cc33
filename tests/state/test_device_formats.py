import pytest
from attrs import evolve

from dp.state.device_formats import COMMON_BLOCKS, COMMON_RATES, JACK, offered_blocks, offered_rates
from dp.state.devices import Device, Devices
from dp.state.edits import with_status
from dp.state.model import Stream
from tests.support.rack import fresh_state


def choosing(microphone, speakers, host_api="ALSA"):
    available = (
        Device("in", "Another", 2, 0, 8000, rates=(8000,)),
        Device("in", host_api, 2, 0, 48000, rates=microphone),
        Device("out", host_api, 0, 2, 48000, rates=speakers),
    )
    state = evolve(fresh_state(), devices=Devices(host_api, "in", "out"))
    return with_status(state, available=available, stream=Stream(48000, 1024, True))


@pytest.mark.parametrize(
    ("microphone", "speakers", "offered"),
    [
        ((), (), COMMON_RATES),
        ((16000,), (), (16000,)),
        ((44100, 48000), (48000, 96000), (48000,)),
        ((16000,), (48000,), (48000,)),
    ],
)
def test_the_rates_that_both_devices_take_are_offered(microphone, speakers, offered):
    assert offered_rates(choosing(microphone, speakers)) == offered


def test_jack_offers_only_the_servers_block():
    assert offered_blocks(choosing((), (), JACK)) == (1024,)
    assert offered_blocks(choosing((), ())) == COMMON_BLOCKS
