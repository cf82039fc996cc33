"""The strips side by side. Only those in view exist, and scrolling reuses them for other tracks."""

import math
from collections.abc import Callable
from typing import Any

from kivy.clock import Clock
from kivy.effects.scroll import ScrollEffect
from kivy.graphics import Color, Rectangle
from kivy.properties import NumericProperty
from kivy.uix.relativelayout import RelativeLayout
from kivy.uix.stencilview import StencilView

from dp.language import tr, trn
from dp.state.mixer import MICROPHONE
from dp.ui_kivy import theme
from dp.ui_kivy.mixer.grip import SELECTION
from dp.ui_kivy.mixer.strip import WIDTH, Strip
from dp.ui_kivy.theme import u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Text, paint
from dp.ui_kivy.widgets.button import Control, direction, has_slipped
from dp.ui_kivy.widgets.shapes import rounded

PITCH = WIDTH + 6
EDGE, EDGE_STRIPS_PER_S = 30, 5  # A strip that is dragged this near an end scrolls the others.
WHEEL = {"scrollup": 1, "scrollleft": 1, "scrolldown": -1, "scrollright": -1}


class Bank(StencilView):
    """The scrolling row of strips. Not a ScrollView, which delays each touch and would make faders lag."""

    first = NumericProperty(0.0)  # How many strips lie beyond the left edge.
    count = NumericProperty(0)

    def __init__(self, ui: Ui, tapped: Callable[[int], object], first: float) -> None:
        super().__init__(first=first)
        self._ui, self._tapped = ui, tapped
        self._ids: list[int] = []
        self._origin = 0  # The index of the track whose strip is at x = 0 in `_row`.
        self._row, self._glide = RelativeLayout(), ScrollEffect()
        self.add_widget(self._row)
        self._moving: Any = None  # The touch that is dragging a strip.
        self._moving_x = 0.0
        with self.canvas.after:
            Color(*theme.WHITE)
            self._marker = Rectangle(size=(0, 0))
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
        if not gliding:  # A touch that stops the strips gliding must not press a control.
            super().on_touch_down(touch)
        return True

    def on_touch_move(self, touch: Any) -> None:
        if touch.grab_current is self and direction(touch) == "across":
            self._glide.update(touch.x)
        elif touch.grab_current is self and direction(touch) == "reorder" and touch.ud["track"] != MICROPHONE:
            if not self._moving and has_slipped(touch):
                self._moving, SELECTION.track = touch, touch.ud["track"]
                Clock.schedule_interval(self._follow_move, 0)
            self._moving_x = touch.x if touch is self._moving else self._moving_x

    def on_touch_up(self, touch: Any) -> None:
        if touch.grab_current is self:
            touch.ungrab(self)
            self._glide.stop(touch.x) if direction(touch) == "across" else self._glide.cancel()
            if touch is self._moving:
                self._drop(touch.ud["track"], touch.x)
            elif direction(touch) == "reorder" and not has_slipped(touch):
                SELECTION.toggle(touch.ud["track"])

    def _gap_at(self, x: float) -> int:
        """Returns how many strips lie left of the gap nearest `x`: at least 1, since the microphone stays first."""
        return int(min(self.count, max(1, round(self.first + (x - self.x) / u(PITCH)))))

    def _follow_move(self, seconds: float) -> bool:
        if not (self._moving and self.get_root_window()):
            return False
        way = (self._moving_x > self.right - u(EDGE)) - (self._moving_x < self.x + u(EDGE))
        self.scroll_to(self.first + way * EDGE_STRIPS_PER_S * seconds)
        gap_x = self.x + (self._gap_at(self._moving_x) - self.first) * u(PITCH)
        self._marker.pos, self._marker.size = (min(gap_x, self.right) - u(5), self.y), (u(4), self.height)
        return True

    def _drop(self, track: int, x: float) -> None:
        self._moving, self._marker.size = None, (0, 0)
        if track in self._ids:
            gap, place = self._gap_at(x), self._ids.index(track)
            if (to := gap - (gap > place)) != place:
                self._ui.act("move_track", track=track, to=to)

    def _take(self, ids: list[int]) -> None:
        added = set(ids) - set(self._ids) if len(ids) == len(self._ids) + 1 > 1 else set()
        self._ids, self.count = ids, len(ids)
        if len(added) == 1 and not self._glide.is_manual:  # Show the new track, unless a finger is down.
            place = ids.index(new := added.pop())
            self.first = min(place, max(self.first, place + 1 - self.fitting))
            SELECTION.track = new if SELECTION.track else 0  # The next new track goes after this one.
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
        if len(spare) == len(wanted):  # After a jump, reuse the strips in place, to avoid a new layout.
            self._origin = start - round(spare[-1].x / u(PITCH))
        for place, id in enumerate(wanted, start - self._origin):
            if id not in strips and spare:
                strips[id], repointed = spare.pop(), True
                strips[id].point_at(id)
            elif id not in strips:
                strips[id] = Strip(self._ui, id, self._tapped, movable=True)
                self._row.add_widget(strips[id])
            strips[id].x = round(place * u(PITCH))
        for strip in spare:
            self._row.remove_widget(strip)
        self._row.children.sort(key=lambda strip: -strip.x)  # The order that Tab follows.
        # Round to whole pixels, or the text is blurred.
        self._row.pos = round(self.x - (self.first - self._origin) * u(PITCH)), round(self.y)
        self._row.height = round(self.height)
        if repointed:
            self._ui.refresh()


class Scrubber(Control):
    """A scroll bar for the bank, labelled with the range of strips in view."""

    def __init__(self, bank: Bank) -> None:
        super().__init__(tr("Scroll the strips"))
        self._bank, self._text = bank, Text("", 12, theme.TEXT, halign="center")
        paint(self, theme.DEEP)
        with self.canvas.before:
            self._ink, self._thumb = Color(*theme.RAISED), rounded(10)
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
        first, last = round(bank.first) + 1, min(bank.count, round(bank.first + bank.fitting))
        tracks = trn("{count} track", "{count} tracks", bank.count)
        self._text.show(
            tr("{first} to {last} of {tracks}", first=first, last=last, tracks=tracks) if bank.furthest else tracks
        )
