"""The window's process."""

import contextlib
import gc
import logging
import os
import sys
from importlib import resources

from dp.client import Client
from dp.io.desktop.launcher import APP_ID
from dp.ipc.parent import Parent, ParentGoneError
from dp.language import N_


def configure_kivy(hidden: bool) -> None:
    """Call this before importing Kivy, which reads its configuration on import."""
    os.environ.update(KIVY_NO_ARGS="1", KIVY_NO_CONFIG="1", KIVY_NO_FILELOG="1", KIVY_LOG_MODE="PYTHON")
    os.environ.update(KIVY_TEXT="sdl2", KIVY_WINDOW="sdl2", KIVY_IMAGE="sdl2,tex", KIVY_CLIPBOARD="sdl2")
    os.environ.setdefault("SDL_VIDEO_X11_WMCLASS", "dp")
    os.environ.setdefault("SDL_VIDEO_WAYLAND_WMCLASS", APP_ID)  # Wayland takes the icon from the launcher of this name.
    if sys.platform == "linux":  # With a display that does not answer, SDL would draw off screen, for nobody.
        os.environ.setdefault("SDL_VIDEODRIVER", "x11,wayland")
    logging.getLogger("kivy").addFilter(lambda record: "Cutbuffer" not in str(record.msg))  # Cutbuffer is optional.
    # Mesa's software renderer would otherwise draw on every core, in competition with the game.
    os.environ.setdefault("LP_NUM_THREADS", "0")
    from kivy.config import Config

    width, _, height = os.environ.get("DP_WINDOW_SIZE", "1100x660").partition("x")
    graphics = {"width": width, "height": height, "minimum_width": 800, "minimum_height": 480, "maxfps": 30}
    for key, value in {**graphics, "window_state": "hidden" if hidden else "visible", "allow_screensaver": 1}.items():
        Config.set("graphics", key, value)
    Config.set("graphics", "multisamples", 0)  # Multisampling doubles the cost of drawing in software.
    Config.set("kivy", "exit_on_escape", 0)
    Config.set("kivy", "window_icon", str(resources.files("dp") / "ui_web" / "icons" / "dp-192.png"))
    # SDL reports touches already. Kivy's own providers would report them twice, wherever the focus is.
    for provider in Config.options("input"):
        Config.remove_option("input", provider)
    Config.set("input", "mouse", "mouse,disable_multitouch")


def main() -> None:
    parent = Parent()
    order = parent.receive(None)[0]
    if sys.platform != "win32":
        os.nice(5)  # Drawing comes after audio, and after the game.
    client = Client(order["port"], "window")
    state = client.state()
    hidden = order["may_start_hidden"] and state.preferences.start_hidden
    configure_kivy(hidden)
    from kivy.core.window import Window

    if Window is None:
        parent.send(N_("cannot be opened (it needs a display that answers, and OpenGL 2)"))
        os._exit(1)  # A failing status makes dp log Kivy's own error output.
    from dp.ui_kivy.app import WindowApp

    gc.freeze()  # Or building a page would trigger garbage collections that walk all of Kivy's objects.
    WindowApp(client, state, parent, hidden).run()
    parent.send(N_("is closed"))


if __name__ == "__main__":
    with contextlib.suppress(ParentGoneError):
        main()
    os._exit(0)
