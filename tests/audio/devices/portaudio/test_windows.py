"""ASIO and WASAPI, against fakes of the drivers and of PortAudio."""

import contextlib
import os
import queue
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from dp.audio.devices.portaudio import asio, asio_panel, capabilities, hardware, library
from dp.audio.devices.portaudio.hardware import Hardware
from dp.audio.devices.system import AbsentError
from dp.errors import DpError
from dp.ipc import shared_memory
from dp.state.devices import Devices
from tests.audio.devices.portaudio.fake_windows import FakeDriver, FakeSounddevice, install
from tests.support.waiting import eventually

SPEAKERS = {"host_api": "Windows WASAPI", "output": "Speakers"}


@pytest.fixture(autouse=True)
def pc(monkeypatch):
    drivers, opened = {name: FakeDriver() for name in ("Interface", "Modal", "Without", "Crashing")}, []
    install(drivers, asio, monkeypatch.setattr)
    monkeypatch.setattr(library, "_library", library._Library())
    monkeypatch.setattr(library, "importlib", SimpleNamespace(import_module=lambda _: FakeSounddevice(drivers, opened)))
    monkeypatch.setattr(library, "sys", SimpleNamespace(modules={}))
    monkeypatch.setattr(hardware, "Watchdog", lambda *_: None)  # The fake stream never calls back.
    monkeypatch.setattr(asio_panel, "MODULE", "fake_panel")
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent))
    monkeypatch.setenv("SD_ENABLE_ASIO", "1")
    yield SimpleNamespace(drivers=drivers, opened=opened, interface=drivers["Interface"])
    while capabilities._held:
        shared_memory.remove(capabilities._held.popitem()[0])


@contextlib.contextmanager
def playing(**choice):
    with contextlib.ExitStack() as stack:
        opened = Hardware(Devices(**{"host_api": "ASIO", "output": "Interface", **choice}))
        opened.start(stack)
        yield opened


def listed(name):
    return next(device for device in library.list_devices() if device.name == name)


def test_no_asio_driver_starts_unless_asio_is_chosen(pc):
    assert listed("Interface").host_api == "ASIO"
    with playing(**SPEAKERS):
        pass
    library.refresh()
    assert [driver.calls for driver in pc.drivers.values()] == [[]] * 4

    with playing():
        assert pc.drivers["Modal"].calls == ["started by PortAudio"]
    library.refresh()
    with playing(**SPEAKERS):
        assert pc.drivers["Modal"].calls == ["started by PortAudio"]


def test_waiting_for_an_unplugged_device_starts_no_other_driver(pc):
    pc.interface.plugged_in = False
    with pytest.raises(AbsentError, match=r"'Interface' does not start: No device\. dp waits"), playing():
        pass
    assert (pc.interface.calls[-1], pc.drivers["Modal"].calls) == ("Release", [])
    pc.interface.plugged_in = True
    library.refresh()
    with playing() as opened:
        assert opened.rate == 48000


@pytest.mark.parametrize(
    ("current", "asked", "rate"), [(96000, None, 96000), (44100, 48000, 48000), (48000, 16000, 48000), (0, None, 48000)]
)
def test_asio_keeps_its_rate_unless_asked_for_one_that_it_takes_and_keeps_its_block(pc, current, asked, rate):
    pc.interface.rate = current
    with playing(rate=asked):
        (stream,) = pc.opened
    assert (stream["samplerate"], stream["blocksize"], round(stream["latency"] * rate, 6)) == (rate, 0, 128)


def test_what_the_chosen_driver_takes_is_listed_also_by_a_process_that_never_asked_it(pc, monkeypatch):
    assert listed("Interface").rates == ()
    with playing():
        monkeypatch.setattr(library, "_library", library._Library())
        pc.interface.calls.clear()
        device = listed("Interface")
    assert (device.inputs, device.outputs, device.rates, device.blocks) == (8, 4, (44100, 48000, 96000), (128,))
    assert pc.interface.calls == []


def test_wasapi_joins_pro_audio_and_only_exclusive_mode_limits_the_rates(pc):
    for exclusive, rates in [(True, (44100, 48000)), (False, ())]:
        with playing(**SPEAKERS, exclusive=exclusive):
            settings = pc.opened[-1]["extra_settings"]._streaminfo
            assert (settings.flags, settings.threadPriority) == (16 + exclusive, 6)
            assert listed("Speakers").rates == rates


def test_a_change_in_the_control_panel_reopens_the_stream():
    with playing() as opened:
        assert not opened.outdated
        opened.open_control_panel()
        eventually(lambda: opened.outdated)


def test_a_modal_panel_holds_nothing_up_and_closes_with_the_stream():
    def panels():
        children = psutil.Process(os.getpid()).children()
        return [child for child in children if child.status() != "zombie" and "fake_panel" in child.cmdline()]

    with playing(output="Modal") as opened:
        opened.open_control_panel()
        eventually(panels, unless=psutil.Error)
    eventually(lambda: not panels(), unless=psutil.Error)
    assert not opened.outdated


@pytest.mark.parametrize(("name", "words"), [("Without", "did not open a control panel"), ("Crashing", "crashed")])
def test_a_panel_that_fails_is_reported(name, words):
    failures = queue.SimpleQueue()
    with playing(output=name) as opened:
        opened.open_control_panel(failures.put)
        assert words in failures.get(timeout=30)


def test_wasapi_has_no_panel():
    with playing(**SPEAKERS) as opened, pytest.raises(DpError, match="Only an ASIO device"):
        opened.open_control_panel()
