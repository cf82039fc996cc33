"""One ASIO driver, through its own COM interface.

PortAudio starts every installed driver in order to list them, which cuts off other programs' sound. It also cannot
tell a driver's current rate, nor open its control panel while a stream runs. So dp does those three things here.
"""

import contextlib
import ctypes as c
import sys
import uuid
from collections.abc import Iterator
from typing import Any

from dp.audio.devices.portaudio import windows
from dp.errors import DpError
from dp.language import N_
from dp.state.device_formats import COMMON_RATES
from dp.state.devices import Device

ASIO = "ASIO"
# Positions in the method table of IASIO, which begins with the three of IUnknown.
RELEASE, INIT, GET_ERROR_MESSAGE, GET_CHANNELS, GET_BUFFER_SIZE = 2, 3, 6, 9, 11
CAN_SAMPLE_RATE, GET_SAMPLE_RATE, CONTROL_PANEL = 12, 13, 21
OK, IN_PROCESS = 0, 1  # ASE_OK and CLSCTX_INPROC_SERVER

if sys.platform == "win32":
    import winreg

    def installed() -> dict[str, uuid.UUID]:
        """Returns each driver's COM class id, by the name that PortAudio gives it. No driver is started."""
        drivers = {}
        with contextlib.suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"SOFTWARE\ASIO") as root:
            for index in range(winreg.QueryInfoKey(root)[0]):
                name = winreg.EnumKey(root, index)
                with contextlib.suppress(OSError, ValueError), winreg.OpenKey(root, name) as key:
                    with contextlib.suppress(OSError):
                        name = str(winreg.QueryValueEx(key, "Description")[0])
                    drivers[name] = uuid.UUID(str(winreg.QueryValueEx(key, "CLSID")[0]))
        return drivers

    def _create(class_id: uuid.UUID) -> tuple[int | None, int | None]:
        """Returns a driver instance, and a window to own its dialogs. In ASIO the class id is also the interface id."""
        instance, guid = c.c_void_p(), c.create_string_buffer(class_id.bytes_le)
        c.windll.ole32.CoCreateInstance(guid, None, IN_PROCESS, guid, c.byref(instance))
        return instance.value, c.windll.user32.GetDesktopWindow()

else:

    def installed() -> dict[str, uuid.UUID]:
        return {}

    def _create(class_id: uuid.UUID) -> tuple[int | None, int | None]:
        return None, None


class Driver:
    def __init__(self, name: str, instance: int) -> None:
        self._name, self._instance = name, c.c_void_p(instance)
        self._methods = c.cast(self._instance, c.POINTER(c.POINTER(c.c_void_p)))[0]

    def call(self, method: int, *arguments: Any) -> int:
        # 64-bit Windows has one calling convention, so a C++ method is a C function whose first argument is `this`.
        prototype = c.CFUNCTYPE(c.c_int32, c.c_void_p, *map(type, arguments))
        return int(prototype(self._methods[method])(self._instance, *arguments))

    def current_format(self) -> tuple[int, int]:
        """The rate and the preferred block. Each is 0 if the driver cannot tell, as with no clock on its input."""
        rate, (least, most, preferred, step) = c.c_double(), (c.c_int32() for _ in range(4))
        has_rate = self.call(GET_SAMPLE_RATE, c.pointer(rate)) == OK and 8000 <= rate.value <= 768000
        has_block = self.call(GET_BUFFER_SIZE, *map(c.pointer, (least, most, preferred, step))) == OK
        return round(rate.value) if has_rate else 0, max(0, preferred.value) if has_block else 0

    def describe(self) -> Device:
        """Returns the driver as a Device. Only its preferred block is listed, which is set in its control panel."""
        inputs, outputs = c.c_int32(), c.c_int32()
        self.call(GET_CHANNELS, c.pointer(inputs), c.pointer(outputs))
        rate, block = self.current_format()
        rates = [each for each in COMMON_RATES if self.call(CAN_SAMPLE_RATE, c.c_double(each)) == OK]
        rate = rate or min(rates, key=lambda each: abs(each - 48000), default=48000)
        known = tuple(sorted({rate, *rates}))
        return Device(self._name, ASIO, inputs.value, outputs.value, rate, rates=known, blocks=(block,) * bool(block))

    def show_control_panel(self) -> None:
        """Opens the driver's control panel. Some drivers block until the panel closes, and others return at once."""
        if self.call(CONTROL_PANEL) != OK:
            raise DpError(f"The ASIO driver {self._name!r} did not open a control panel.")


@contextlib.contextmanager
def opened(name: str) -> Iterator[Driver]:
    """Starts this driver alone, and changes none of its settings."""
    if not (class_id := installed().get(name)):
        raise DpError(f"The ASIO driver {name!r} is not installed.")
    with windows.com_initialised():
        instance, owner = _create(class_id)
        if not instance:
            raise DpError(f"The ASIO driver {name!r} does not load. Is its device connected?")
        driver = Driver(name, instance)
        try:
            if not driver.call(INIT, c.c_void_p(owner)):
                text = c.create_string_buffer(1024)  # The specification allows a driver 124 bytes.
                driver.call(GET_ERROR_MESSAGE, c.pointer(text))
                cause = text.value.decode(errors="replace").strip(". \r\n") or N_("it is unplugged, or in use")
                raise DpError(f"The ASIO driver {name!r} does not start: {cause}.")
            yield driver
        finally:
            driver.call(RELEASE)
