"""Rows for settings, and the pages that ask one thing."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.theme import TARGET, u
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, Field, Icon, Text, card, column, note, rebuilt, row, scroll, sized, stack
from dp.ui_kivy.widgets.button import Pad, action_button, lit
from dp.ui_kivy.widgets.switch import SlideSwitch

MOST_SHOWN = 30
HALF_ROW_BYTES = 52  # What fits in half of the smallest window. UTF-8 counts wide scripts as longer.


class Option(NamedTuple):
    label: str
    choose: Callable[[], object]
    detail: str = ""
    current: bool = False
    icon: str = ""


def back_button(ui: Ui) -> Pad:
    return Pad("", ui.back, icon="arrow-left", name="Back", **sized(width=56))


def titled(ui: Ui, title: str, *body: Widget, tools: Sequence[Widget] = ()) -> Box:
    return column(row(back_button(ui), Text(title, 19, bold=True), *tools), *body)


def option_button(option: Option, then: Callable[[], None] = lambda: None) -> Pad:
    def press() -> None:
        then()
        option.choose()

    colour = theme.ACCENT if option.current else theme.RAISED
    icon = "check" if option.current else option.icon
    return Pad(
        option.label, press, icon=icon, detail=option.detail or None, colour=colour, halign="left", **sized(height=50)
    )


def option_grid(options: Sequence[Option], then: Callable[[], None] = lambda: None) -> list[Box]:
    """In two columns, unless that would cut a text short."""
    are_short = all(max(1.4 * len(o.label.encode()), len(o.detail.encode())) <= HALF_ROW_BYTES for o in options)
    return grid([option_button(option, then) for option in options], 2 if theme.is_wide() or are_short else 1)


def menu(
    title: str, options: Callable[[AppState], Iterable[Option]], key: Callable[[AppState], object] = lambda _: 0
) -> Page:
    """Returns a page of options that closes when one is chosen. They are rebuilt when `key(state)` changes."""

    def page(ui: Ui) -> Widget:
        def buttons(_: object) -> list[Box]:
            return option_grid(list(options(ui.state)), ui.back)

        return titled(ui, title, scroll(rebuilt(ui, key, buttons)))

    return page


def grid(widgets: Sequence[Widget], columns: int, height: float | None = 50, gap: float = 6) -> list[Box]:
    cells = [*widgets, *(Widget() for _ in range(-len(widgets) % columns))]
    return [row(*cells[n : n + columns], height=height, gap=gap) for n in range(0, len(cells), columns)]


def long_menu(title: str, options: Callable[[AppState], Iterable[Option]], if_empty: str) -> Page:
    """A menu of any length. A long one gets a search."""

    def page(ui: Ui) -> Widget:
        everything, shown, search = list(options(ui.state)), stack(gap=6), Field(hint=tr("Search"))

        def show(*_: object) -> None:
            fitting = [o for o in everything if search.text.casefold() in f"{o.label} {o.detail}".casefold()]
            hidden = len(fitting) - MOST_SHOWN
            more = [note(tr("{count} more. Search to find them.", count=hidden))] * (hidden > 0)
            buttons = [option_button(option, ui.back) for option in fitting[:MOST_SHOWN]]
            shown.fill([*grid(buttons, 3), *more] if everything else [note(if_empty)])

        show()
        search.bind(text=show)
        return titled(ui, title, scroll(shown), tools=[search] * (len(everything) > MOST_SHOWN))

    return page


def ask(title: str, text: str, done: Callable[[str], object], hint: str = "") -> Page:
    def page(ui: Ui) -> Widget:
        def finish(answer: str) -> None:
            ui.back()
            done(answer)

        field = Field(text, hint, finish)
        field.focus = True
        save = Pad(tr("Save"), lambda: finish(field.text), colour=theme.ACCENT, **sized(width=110))
        return titled(ui, title, row(field, save), Widget())

    return page


def confirm(question: str, consequence: str, verb: str, do: Callable[[], object]) -> Page:
    def page(ui: Ui) -> Widget:
        def go_ahead() -> None:
            ui.back()
            do()

        yes = Pad(verb, go_ahead, colour=theme.RED, name="Confirm", **sized(width=200))
        answers = row(Widget(), Pad(tr("Cancel"), ui.back, **sized(width=140)), yes)
        body = card(Text(consequence, 15, wrap=True), answers)
        body.padding, body.spacing = u(16), u(16)
        return titled(ui, question, body, Widget())

    return page


def setting(label: str, *controls: Widget) -> Box:
    return row(Text(label, 14, size_hint_x=0.7), *controls)


def chooser(ui: Ui, label: str, value: Callable[[AppState], str], page: Callable[[], Page]) -> Box:
    button = Pad("", lambda: ui.open(page()), halign="left", colour=theme.DEEP, name=label, size_hint_x=1.3)
    button.orientation, button.label.bold, button.label.size_hint = "horizontal", False, (1, 1)
    button.fill([button.label, Icon("chevron-down", 16, theme.DIM)])
    ui.bind(button, value, button.label.show)
    return setting(label, button)


def toggle(
    ui: Ui, label: str, is_on: Callable[[AppState], bool], action: str, key: str = "enabled", **params: Any
) -> Box:
    return setting(
        label, SlideSwitch(ui, "", is_on, action, lambda on: {**params, key: on}, name=label, **sized(width=52))
    )


def preference(ui: Ui, label: str, name: str) -> Box:
    return toggle(ui, label, lambda state: getattr(state.preferences, name), "set_preferences", name)


def segments(
    ui: Ui, value: Callable[[AppState], object], action: str, key: str, choices: dict[str, Any], **params: Any
) -> Box:
    def segment(label: str, choice: Any) -> Pad:
        button = action_button(ui, label, action, {**params, key: choice}, text_size=13)
        ui.bind(button, lambda state: value(state) == choice, lambda on: setattr(button.label, "bold", on))
        return lit(ui, button, lambda state: value(state) == choice, otherwise=theme.DEEP)

    return row(*(segment(*pair) for pair in choices.items()), gap=4, size_hint_x=1.3, height=TARGET)
