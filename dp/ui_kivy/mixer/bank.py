"""The strips side by side. Only as many exist as fit, and scrolling points them at other tracks."""

import math
from collections.abc import Callable
from typing import Any

from kivy.clock import Clock
from kivy.effects.scroll import ScrollEffect
from kivy.graphics import Color, RoundedRectangle
from kivy.properties import NumericProperty
from kivy.uix.relativelayout import RelativeLayout
from kivy.uix.stencilview import StencilView

from dp.ui_kivy import theme
from dp.ui_kivy.mixer.strip import WIDTH, Strip
from dp.ui_kivy.theme import u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Text, paint
from dp.ui_kivy.widgets.button import Control, direction

PITCH = WIDTH + 6
WHEEL = {"scrollup": 1, "scrollleft": 1, "scrolldown": -1, "scrollright": -1}


class Bank(StencilView):
    """Kivy's ScrollView holds a touch back to see whether it scrolls, which would make faders lag."""

    first = NumericProperty(0.0)  # How many strips lie beyond the left edge.
    count = NumericProperty(0)

    def __init__(self, ui: Ui, tapped: Callable[[int], object], first: float) -> None:
        super().__init__(first=first)
        self._ui, self._tapped = ui, tapped
        self._ids: list[int] = []
        self._origin = 0  # The place of the strip at the row's own zero.
        self._row, self._glide = RelativeLayout(), ScrollEffect()
        self.add_widget(self._row)
        self._glide.bind(scroll=lambda _, pixels: self.scroll_to(-pixels / u(PITCH)))
        self._arrange_soon = Clock.create_trigger(self._arrange, -1)
        self.bind(pos=self._arrange_soon, size=self._arrange_soon, first=self._arrange_soon)
        ui.bind(self, lambda state: [track.id for track in state.setup.mixer.tracks], self._take)

    @property
    def fitting(self) -> float:
        return float((self.width + u(PITCH - WIDTH)) / u(PITCH))

    @property
    def furthest(self) -> float:
        return float(max(0.0, self.count - self.fitting))

    def scroll_to(self, first: float) -> None:
        self.first = min(self.furthest, max(0.0, first))

    def stop(self) -> None:
        self._glide.velocity = 0

    def on_touch_down(self, touch: Any) -> bool:
        if not self.collide_point(*touch.opos):
            return False
        gliding = abs(self._glide.velocity) > u(PITCH)
        self.stop()
        if touch.is_mouse_scrolling:
            self.scroll_to(self.first + WHEEL[touch.button])
            return True
        touch.grab(self)
        self._glide.min, self._glide.max = -self.furthest * u(PITCH), 0
        self._glide.value = -self.first * u(PITCH)
        self._glide.start(touch.ox)
        if not gliding:  # A finger that stops the strips means to press nothing.
            super().on_touch_down(touch)
        return True

    def on_touch_move(self, touch: Any) -> None:
        if touch.grab_current is self and direction(touch) == "across":
            self._glide.update(touch.x)

    def on_touch_up(self, touch: Any) -> None:
        if touch.grab_current is self:
            touch.ungrab(self)
            self._glide.stop(touch.x) if direction(touch) == "across" else self._glide.cancel()

    def _take(self, ids: list[int]) -> None:
        added = bool(self._ids) and ids[:-1] == self._ids
        self._ids, self.count = ids, len(ids)
        if added and not self._glide.is_manual:  # Show the new track, unless a finger is down.
            self.first = self.count
        self._arrange_soon()

    def _arrange(self, _: float) -> None:
        if self.parent is None or self.size == [100, 100]:  # Kivy's size until the first layout.
            return
        self.scroll_to(self.first)
        end = min(self.count, math.floor(self.first) + math.ceil(self.fitting) + 1)
        start = max(0, end - math.ceil(self.fitting) - 1)
        wanted = self._ids[start:end]
        strips = {strip.track: strip for strip in self._row.children}
        spare, repointed = [strip for id, strip in strips.items() if id not in wanted], False
        if len(spare) == len(wanted):  # After a jump they stay where they are, which spares laying them out.
            self._origin = start - round(spare[-1].x / u(PITCH))
        for place, id in enumerate(wanted, start - self._origin):
            if id not in strips and spare:
                strips[id], repointed = spare.pop(), True
                strips[id].point_at(id)
            elif id not in strips:
                strips[id] = Strip(self._ui, id, self._tapped)
                self._row.add_widget(strips[id])
            strips[id].x = round(place * u(PITCH))
        for strip in spare:
            self._row.remove_widget(strip)
        self._row.children.sort(key=lambda strip: -strip.x)  # The order that Tab follows.
        # Text between pixels is blurred.
        self._row.pos = round(self.x - (self.first - self._origin) * u(PITCH)), round(self.y)
        self._row.height = round(self.height)
        if repointed:
            self._ui.refresh()


class Scrubber(Control):
    """Says which strips are in view, and goes straight to any others."""

    def __init__(self, bank: Bank) -> None:
        super().__init__("Scroll the strips")
        self._bank, self._text = bank, Text("", 12, theme.TEXT, halign="center")
        paint(self, theme.DEEP)
        with self.canvas.before:
            self._ink, self._thumb = Color(*theme.RAISED), RoundedRectangle(radius=[u(10)])
        self.add_widget(self._text)
        self.bind(pos=self._draw, size=self._draw)
        bank.bind(first=self._draw, count=self._draw, size=self._draw)

    def on_key(self, key: str) -> None:
        if key in ("left", "right"):
            self._bank.scroll_to(round(self._bank.first) + (1 if key == "right" else -1))

    def on_touch_down(self, touch: Any) -> bool:
        if self.takes(touch):
            touch.grab(self)
            self._go(touch)
        return self.takes(touch)

    def on_touch_move(self, touch: Any) -> None:
        if touch.grab_current is self:
            self._go(touch)

    def on_touch_up(self, touch: Any) -> None:
        if touch.grab_current is self:
            touch.ungrab(self)

    def _go(self, touch: Any) -> None:
        thumb = self._thumb.size[0]
        self._bank.stop()
        self._bank.scroll_to(self._bank.furthest * (touch.x - self.x - thumb / 2) / max(1, self.width - thumb))

    def _draw(self, *_: object) -> None:
        bank = self._bank
        width = max(u(30), self.width * min(1, bank.fitting / bank.count))
        along = min(1, bank.first / bank.furthest) if bank.furthest else 0
        self._thumb.pos, self._thumb.size = (self.x + along * (self.width - width), self.y), (width, self.height)
        self._ink.a = float(bank.furthest > 0)
        seen = f"{round(bank.first) + 1} to {min(bank.count, round(bank.first + bank.fitting))} of "
        self._text.show(f"{seen if bank.furthest else ''}{bank.count} track{'s' * (bank.count != 1)}")
