"""The real window, with a line on which a test can ask what is where: python -m ... PORT"""

import functools
import json
import os
import sys
import threading
import time
from types import SimpleNamespace

from dp.client import Client
from dp.ui_kivy.__main__ import configure_kivy

configure_kivy(hidden=False)

from kivy.base import EventLoop  # noqa: E402
from kivy.clock import Clock  # noqa: E402
from kivy.core.window import Window  # noqa: E402
from kivy.input.motionevent import MotionEvent  # noqa: E402
from kivy.uix.scrollview import ScrollView  # noqa: E402
from kivy.uix.stencilview import StencilView  # noqa: E402

from dp.ui_kivy import app as window_app  # noqa: E402
from dp.ui_kivy import shell  # noqa: E402
from dp.ui_kivy.graphs.plot import Plot  # noqa: E402
from dp.ui_kivy.widgets.basics import Field, Text  # noqa: E402
from dp.ui_kivy.widgets.button import Control  # noqa: E402


def place(widget):
    x, y = widget.to_window(*widget.pos)
    parent = widget.parent
    while parent is not Window and not isinstance(parent, StencilView):
        parent = parent.parent
    return {"box": [x, Window.height - y - widget.height, *widget.size], "scrolls": parent is not Window}


def describe(_):
    widgets = list(app.root.walk())
    controls = [
        {"name": getattr(w, "name", "Field"), "locked": getattr(w, "locked", False), **place(w)}
        for w in widgets
        if isinstance(w, Control | Field)
    ]
    texts = [
        {"text": w.text, "font": w.font_name, "cut": w.is_shortened, "markup": w.markup}
        for w in widgets
        if isinstance(w, Text)
    ]
    plots = [[w.area[0], Window.height - w.area[1] - w.area[3], *w.area[2:]] for w in widgets if isinstance(w, Plot)]
    mixer_loaded = "dp.ui_kivy.mixer" in sys.modules
    print(json.dumps({"controls": controls, "texts": texts, "plots": plots, "mixer_loaded": mixer_loaded}), flush=True)


class Finger(MotionEvent):
    def depack(self, args):
        self.sx, self.sy, self.profile = args[0] / Window.width, 1 - args[1] / Window.height, ["pos"]
        super().depack(args)


def pinch(x, y, first, last, _):
    """xdotool has only one pointer, so these two go in where a touch screen's would."""
    fingers = [Finger("screen", n, (x + n * first, y), is_touch=True, type_id="touch") for n in range(2)]
    for finger in fingers:
        EventLoop.post_dispatch_input("begin", finger)
    fingers[1].move((x + last, y))
    for phase, finger in [("update", fingers[1]), *(("end", finger) for finger in fingers)]:
        EventLoop.post_dispatch_input(phase, finger)


def set_scroll_timeout(milliseconds, _):
    for view in app.root.walk():
        if isinstance(view, ScrollView):
            view.scroll_timeout = milliseconds


def answer():
    """A line with a number first stops the panic button's clock there. "real" lets it run again."""
    for line in map(str.strip, sys.stdin):
        if line.startswith("pinch"):
            Clock.schedule_once(functools.partial(pinch, *map(float, line.split()[1:])))
        elif line.startswith("scroll_timeout"):
            Clock.schedule_once(functools.partial(set_scroll_timeout, int(line.split()[1])))
        elif line:
            shell.time = (
                time if line == "real" else SimpleNamespace(time=time.time, monotonic=lambda at=line: float(at))
            )
        Clock.schedule_once(describe, 0.025)  # After the layout that is pending.
    os._exit(0)


def seldom(draw):
    """With no GPU, drawing every frame of the meters would take both cores. Layout and touch do not need it."""
    drawn_at = 0

    def now_and_then():
        nonlocal drawn_at
        if time.monotonic() > drawn_at + 1:
            draw()
            drawn_at = time.monotonic()

    return now_and_then


if not os.environ.get("DP_FULL_TESTS"):
    Window.on_draw, Window.on_flip = seldom(Window.on_draw), seldom(Window.on_flip)
client = Client(int(sys.argv[1]), "window")
window_app.SHOWN_FPS = 60  # A test waits for frames at every step.
app = window_app.WindowApp(client, client.state())
Clock.schedule_once(lambda _: threading.Thread(target=answer, daemon=True).start())
app.run()
