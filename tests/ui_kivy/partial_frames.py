"""Prints what a frame in which one meter moved has covered, and whether it looks like a whole frame."""

import json

from dp.ui_kivy.__main__ import configure_kivy

configure_kivy(hidden=False)

from kivy.base import EventLoop  # noqa: E402
from kivy.clock import Clock  # noqa: E402
from kivy.core.window import Window  # noqa: E402
from kivy.graphics import opengl as gl  # noqa: E402

from dp.ui_kivy import drawing  # noqa: E402
from dp.ui_kivy.widgets.basics import Text, card, column, row  # noqa: E402
from dp.ui_kivy.widgets.displays import LevelBar  # noqa: E402


def frame(whole=False):
    """The pixels, and the share of them that was drawn."""
    drawing.moved() if whole else drawing.hurry()
    Clock.tick_draw()
    Window.dispatch("on_draw")
    _, _, width, height = gl.glGetIntegerv(gl.GL_SCISSOR_BOX)
    pixels = gl.glReadPixels(0, 0, *Window.size, gl.GL_RGB, gl.GL_UNSIGNED_BYTE)
    Window.dispatch("on_flip")
    return pixels, width * height / (Window.width * Window.height)


def settled():
    return [frame() for _ in range(drawing.BUFFERS + 2)][-1]


EventLoop.ensure_window()
bar, words = LevelBar(), card(Text("One"), stretch=True)
Window.add_widget(root := column(row(bar), words))
painter = drawing.Painter(root)
for level_db in range(-50, -40):
    bar.take(level_db)
    before, _ = frame()
bar.take(-3)
moved, share = frame()
same_as_whole = moved == frame(whole=True)[0]
settled()
root.remove_widget(words)
bar.take(-1)
after_removal = frame()[0] == frame(whole=True)[0]
print(json.dumps({"share": share, "changed": moved != before, "right": [same_as_whole, after_removal]}))
