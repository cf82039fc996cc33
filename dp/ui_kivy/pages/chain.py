"""The list of effects: drag to reorder, tap to edit, bypass, remove."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

from kivy.graphics import PopMatrix, PushMatrix, Translate
from kivy.uix.widget import Widget

from dp.effects.editors.descriptions import icon_of
from dp.effects.editors.readouts import name_of, summary
from dp.language import tr, tr_message
from dp.state.edits import chain_of
from dp.state.events.chain import effect_at, is_loaded, status_of
from dp.state.mixer import MICROPHONE
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.editor import page as editor
from dp.ui_kivy.pages import add_effect
from dp.ui_kivy.theme import TARGET, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Icon, card, note, paint, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import WIDEST_MAIN_BUTTON, Control, Pad, action_button, lit
from dp.ui_kivy.widgets.switch import SlideSwitch

ROW, ROW_GAP = 50, 6


class Handle(Control):
    """A grip that drags its row, then calls `moved` with the number of places. The arrow keys move it by one."""

    def __init__(self, name: str, moved: Callable[[int], None]) -> None:
        super().__init__(name, **sized(width=TARGET))
        self.add_widget(Icon("grip-vertical", 18, theme.DIM, size_hint_x=1))
        self._moved = moved
        self._shift: Any = None

    def on_key(self, key: str) -> None:
        if key in ("left", "right"):
            self._moved(1 if key == "right" else -1)

    def begin(self, touch: Any) -> None:
        if not self._shift:
            self._shift = Translate()
            self.parent.canvas.before.insert(0, self._shift)
            self.parent.canvas.before.insert(0, PushMatrix())
            self.parent.canvas.after.add(PopMatrix())
        touch.grab(self)

    def on_touch_move(self, touch: Any) -> None:
        if touch.grab_current is self:
            self._shift.y = touch.y - touch.oy

    def on_touch_up(self, touch: Any) -> None:
        if touch.grab_current is self:
            touch.ungrab(self)
            self._shift.y = 0
            if places := round((touch.oy - touch.y) / u(ROW + ROW_GAP)):
                self._moved(places)


def reorderable(rows: Box) -> Widget:
    """A scrolling list in which a touch on a Handle drags, where any other would scroll."""
    view = scroll(rows)

    def intercept(_: Widget, touch: Any) -> bool:
        if not view.collide_point(*touch.opos) or touch.is_mouse_scrolling:
            return False
        inside = view.to_local(*touch.opos)  # Use the touch's origin, since a quick drag has moved on.
        handle = next((w for w in rows.walk(restrict=True) if isinstance(w, Handle) and w.collide_point(*inside)), None)
        if handle and not handle.locked:
            handle.begin(touch)
        return handle is not None

    view.bind(on_touch_down=intercept)
    return view


def _detail(state: AppState, track: int, index: int) -> str:
    effect = effect_at(state, index, track)
    if not effect.active:
        return tr("Not active")
    if (status := status_of(state, effect)) and status.reason:
        return tr_message(status.reason)
    if effect.bypassed or (track == MICROPHONE and state.setup.master_bypass):
        return tr("Bypassed")
    return summary(state, effect) if is_loaded(state, effect) else tr("Loading")


def _effect_row(ui: Ui, track: int, index: int) -> Box:
    effect, which = effect_at(ui.state, index, track), {"track": track, "index": index}
    label = effect.label(ui.state.catalogue)
    handle = Handle(
        tr("Move {label}", label=label), lambda places: ui.act("move_effect", **which, to=max(0, index + places))
    )
    ui.lock_in_panic(handle, "move_effect")
    name = Pad(
        name_of(ui.state, effect),
        lambda: ui.open(editor.page(track, effect.id)),
        icon=icon_of(effect.kind),
        name=label,
        detail="",
        halign="left",
        colour=theme.CLEAR,
        hold=lambda: ui.open(editor.effect_menu(ui, track, index)),
    )
    name.padding, name.icon.color, name.detail.color = (0, u(3)), theme.BRIGHT, theme.DIM
    ui.bind(name, lambda state: _detail(state, track, index), name.detail.show)
    on = SlideSwitch(
        ui,
        "",
        lambda state: not effect_at(state, index, track).bypassed,
        "plugin_bypass",
        lambda on: {**which, "bypassed": not on},
        name=f"Bypass {label}",
        **sized(width=52),
    )
    remove = action_button(
        ui, "", "remove_effect", which, icon="x", name=f"Remove {label}", colour=theme.CLEAR, **sized(width=TARGET)
    )
    remove.icon.color = theme.DIM
    line = row(handle, name, on, remove, height=ROW, gap=0, pad=3)
    paint(line, theme.RAISED)
    return line


def chain_list(ui: Ui, track: int = MICROPHONE) -> Box:
    def rows(effects: list[tuple[int, str]]) -> Iterator[Widget]:
        yield from (_effect_row(ui, track, index) for index in range(len(effects)))
        if not effects and track != MICROPHONE:
            yield note(tr("This track has no effects."))
        elif not effects:
            yield note(tr("This slot is empty. Add an effect, or choose a starting preset."))

    effects = rebuilt(ui, lambda state: [(e.id, e.label(state.catalogue)) for e in chain_of(state, track)], rows)
    choose = functools.partial(add_effect.page, track)
    add = Pad(tr("Add effect"), lambda: ui.open(choose), icon="plus", name="+ Add effect", colour=theme.ACCENT)
    ui.lock_in_panic(add, "add_effect")
    if track != MICROPHONE:
        add.size_hint_max_x = u(WIDEST_MAIN_BUTTON)
        return card(reorderable(effects), row(add), stretch=True)
    bypass = lit(
        ui,
        action_button(ui, tr("Bypass all"), "master_bypass", name="Bypass all"),
        lambda s: s.setup.master_bypass,
        (tr("Bypass all"), tr("All bypassed")),
        theme.ORANGE,
    )
    return card(reorderable(effects), row(add, bypass), stretch=True)
