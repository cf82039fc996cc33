"""The control panel's process, with a fake driver for each thing that a panel may do."""

import os
import time

from fake_windows import NOT_PRESENT, FakeDriver, install

from dp.audio.devices.portaudio import asio, asio_panel

PANELS = {
    "Interface": lambda driver: setattr(driver, "block", 512) or 0,
    "Modal": lambda _: time.sleep(60),
    "Without": lambda _: NOT_PRESENT,
    "Crashing": lambda _: os.abort(),
}
install({name: FakeDriver(panel=panel) for name, panel in PANELS.items()}, asio)
asio_panel.main()
