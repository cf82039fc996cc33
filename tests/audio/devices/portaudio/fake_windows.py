"""Fakes of an ASIO driver's COM object, and of sounddevice's two builds for Windows."""

import ctypes as c
import os
import uuid
from types import SimpleNamespace

import _sounddevice

# IASIO, in the order of its declaration.
METHODS = """QueryInterface AddRef Release init getDriverName getDriverVersion getErrorMessage start stop getChannels
getLatencies getBufferSize canSampleRate getSampleRate setSampleRate getClockSources setClockSource getSamplePosition
getChannelInfo createBuffers disposeBuffers controlPanel future outputReady""".split()  # noqa: SIM905
NO_CLOCK, NOT_PRESENT = -995, -1000
Long = c.POINTER(c.c_int32)


class FakeDriver:
    """A table of real C function pointers. `panel` runs as the control panel, and returns an ASIO error code."""

    def __init__(self, rate=48000, block=128, plugged_in=True, panel=lambda driver: 0):
        self.rate, self.block, self.plugged_in, self.calls = rate, block, plugged_in, []
        self.id = uuid.uuid4()

        def fill(pointers, *values):
            for pointer, value in zip(pointers, values, strict=True):
                pointer[0] = value
            return 0

        known = {
            "init": ([c.c_void_p], lambda _: self.plugged_in),
            "getErrorMessage": ([c.c_void_p], lambda text: c.memmove(text, b"No device.\0", 11) and 0),
            "getChannels": ([Long] * 2, lambda *counts: fill(counts, 8, 4)),
            "getBufferSize": ([Long] * 4, lambda *sizes: fill(sizes, 32, 2048, self.block, -1)),
            "canSampleRate": ([c.c_double], lambda rate: 0 if rate in (44100, 48000, 96000) else NO_CLOCK),
            "getSampleRate": ([c.POINTER(c.c_double)], lambda *rate: fill(rate, self.rate)),
            "controlPanel": ([], lambda: panel(self)),
        }
        self._methods = [self._method(name, *known.get(name, ([], lambda: 0))) for name in METHODS]
        self._table = (c.c_void_p * len(METHODS))(*(c.cast(method, c.c_void_p) for method in self._methods))
        self._object = c.c_void_p(c.addressof(self._table))
        self.address = c.addressof(self._object)

    def _method(self, name, types, body):
        def call(_this, *arguments):
            self.calls.append(name)
            return body(*arguments)

        return c.CFUNCTYPE(c.c_int32, c.c_void_p, *types)(call)


def install(drivers, asio, set_attribute=setattr):
    set_attribute(asio, "installed", lambda: {name: driver.id for name, driver in drivers.items()})
    set_attribute(asio, "_create", lambda class_id: next((d.address, 0) for d in drivers.values() if d.id == class_id))


class FakeSounddevice:
    """As in PortAudio, the build with ASIO starts every driver as it starts, and calls 44100 their rate."""

    PortAudioError = ValueError
    _ffi = _sounddevice.ffi

    def __init__(self, drivers, opened):
        self._drivers = drivers if "SD_ENABLE_ASIO" in os.environ else {}
        self._opened, self._initialized = opened, 0
        self._names = ["Speakers", *self._drivers]
        constants = self._ffi.dlopen(None)
        self._lib = SimpleNamespace(
            Pa_GetDeviceInfo=self._info,
            paWinWasapiThreadPriority=constants.paWinWasapiThreadPriority,
            eThreadPriorityProAudio=constants.eThreadPriorityProAudio,
        )
        self._initialize()

    def _initialize(self):
        self._initialized += 1
        for driver in self._drivers.values():
            driver.calls.append("started by PortAudio")

    def _terminate(self):
        self._initialized -= 1

    def _info(self, number):
        name = self._ffi.new("char[]", self._names[number].encode())
        return SimpleNamespace(name=name, maxInputChannels=0, maxOutputChannels=2, defaultSampleRate=44100)

    def query_hostapis(self):
        numbers = {"Windows WASAPI": [0], "ASIO": range(1, len(self._names))}
        defaults = {"default_input_device": -1, "default_output_device": -1}
        return [{"name": name, "devices": devices, **defaults} for name, devices in numbers.items()]

    def WasapiSettings(self, exclusive, auto_convert):
        return SimpleNamespace(_streaminfo=self._ffi.new("PaWasapiStreamInfo*", {"flags": int(exclusive)}))

    def check_output_settings(self, device, channels, dtype, settings, rate):
        if settings._streaminfo.flags & 1 and rate not in (44100, 48000):
            raise self.PortAudioError

    def _StreamBase(self, **options):
        self._opened.append(options)
        latency = (0, 0) if options["kind"] == "duplex" else 0
        return SimpleNamespace(latency=latency, start=lambda: None, close=lambda ignore_errors: None)
