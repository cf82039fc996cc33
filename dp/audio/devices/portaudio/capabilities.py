"""Which rates and blocks a device takes, as far as that is known without opening it.

Only the chosen device is ever asked, as it opens. On Windows the answer is kept in named memory, which lasts as long
as the process that asked, so that the process that lists devices has it too.
"""

import contextlib
import hashlib
import json
import mmap
import re
from pathlib import Path

from attrs import evolve

from dp.ipc import shared_memory
from dp.state.device_formats import COMMON_RATES
from dp.state.devices import Device

ALSA_CARDS = Path("/proc/asound")
RECORD_BYTES = 512
_held: dict[str, mmap.mmap] = {}


def _record_name(device: Device) -> str:
    # WASAPI may have an input and an output of one name.
    side = "" if device.host_api == "ASIO" else bool(device.inputs)
    return f"dp-device-{hashlib.sha256(ascii((device.host_api, device.name, side)).encode()).hexdigest()[:16]}"


def remember(device: Device) -> None:
    name, facts = _record_name(device), [device.inputs, device.outputs, device.rate, device.rates, device.blocks]
    with contextlib.suppress(OSError):
        if name not in _held:
            _held[name] = shared_memory.attach(name, RECORD_BYTES, create=True)[0]
        _held[name][:RECORD_BYTES] = json.dumps(facts).encode().ljust(RECORD_BYTES)


def remembered(device: Device) -> Device:
    try:
        with shared_memory.attach(_record_name(device), RECORD_BYTES)[0] as memory:
            inputs, outputs, rate, rates, blocks = json.loads(memory[:RECORD_BYTES])
    except (OSError, ValueError):
        return device
    device = evolve(device, rates=tuple(rates), blocks=tuple(blocks))
    return evolve(device, inputs=inputs, outputs=outputs, rate=rate) if device.host_api == "ASIO" else device


def alsa_rates(name: str) -> tuple[int, ...]:
    """The rates of a USB device, from the descriptors that the kernel has already read. Empty for any other."""
    if not (address := re.search(r"\(hw:(\d+),(\d+)\)$", name)):
        return ()
    try:
        text = (ALSA_CARDS / f"card{address[1]}" / f"stream{address[2]}").read_text(errors="replace")
    except OSError:
        return ()
    rates: set[int] = set()
    for line in re.findall(r"^\s*Rates: (.*)", text, re.MULTILINE):
        numbers = list(map(int, re.findall(r"\d+", line)))
        is_range = "continuous" in line and len(numbers) == 2
        rates.update((rate for rate in COMMON_RATES if numbers[0] <= rate <= numbers[1]) if is_range else numbers)
    return tuple(sorted(rate for rate in rates if 8000 <= rate <= 192000))
