"""The rates and blocks to offer for the chosen devices. dp/ui_web/setup/audio.js has the same rules."""

from dp.state.devices import Device, Devices
from dp.state.model import AppState
from dp.state.snapshot import devices_in_use

COMMON_RATES = (16000, 44100, 48000, 88200, 96000, 192000)
COMMON_BLOCKS = (64, 96, 128, 256, 480, 512, 1024, 2048)
JACK = "JACK Audio Connection Kit"


def _chosen(available: tuple[Device, ...], using: Devices) -> list[Device]:
    """Returns the chosen input and output, in that order, leaving out any that is not present."""
    return [
        device
        for side in ("input", "output")
        for device in available
        if (device.host_api, device.name) == (using.host_api, getattr(using, side)) and getattr(device, f"{side}s")
    ]


def _in_common(lists: list[tuple[int, ...]], otherwise: tuple[int, ...]) -> tuple[int, ...]:
    """Returns the rates or blocks that every device takes. An empty list means that a device's are unknown.

    If they share none, it returns the last list: the output's, whose clock runs the core.
    """
    if not (known := [each for each in lists if each]):
        return otherwise
    return tuple(value for value in known[-1] if all(value in each for each in known)) or known[-1]


def offered_rates(state: AppState) -> tuple[int, ...]:
    return _in_common([d.rates for d in _chosen(state.status.available, devices_in_use(state))], COMMON_RATES)


def offered_blocks(state: AppState) -> tuple[int, ...]:
    chosen, stream = _chosen(state.status.available, devices_in_use(state)), state.status.stream
    if stream and chosen and chosen[0].host_api == JACK:  # JACK sets the block, which only an open stream can ask for.
        return (stream.block,)
    return _in_common([device.blocks for device in chosen], COMMON_BLOCKS)
