"""Where a track goes after its fader, and where the solo bus plays."""

from collections.abc import Callable
from typing import Any

from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.edits import track_of
from dp.state.model import AppState
from dp.state.outputs import FEED_LABELS
from dp.ui_kivy import theme
from dp.ui_kivy.mixer.choosing import bus_menu, channel_menu
from dp.ui_kivy.mixer.words import place_text
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, card, heading, note, rebuilt, scroll
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.forms import grid, titled

BUSES_IN_REACH = 7  # Buses shown as switches. Later ones are in a menu, unless the track already feeds them.


def _switch(ui: Ui, label: str, on: bool, action: str, params: dict[str, Any]) -> Pad:
    colour = theme.GREEN if on else theme.RAISED
    params = {**params, "enabled": not on}
    return action_button(
        ui, label, action, params, detail=tr("on") if on else tr("off"), colour=colour, name=f"To {label}"
    )


def _opener(ui: Ui, label: str, page: Page, action: str) -> Pad:
    button = Pad(label, lambda: ui.open(page), icon="plus", colour=theme.DEEP)
    ui.lock_in_panic(button, action)
    return button


def _feeds(ui: Ui, select: Callable[[AppState], tuple[str, ...]], action: str, **which: int) -> Box:
    def build(feeds: tuple[str, ...]) -> list[Box]:
        places = dict.fromkeys((*FEED_LABELS, *feeds))
        switches = (_switch(ui, place_text(to), to in feeds, action, {**which, "to": to}) for to in places)
        return grid([*switches, _opener(ui, tr("Channels"), channels, action)], 4)

    channels = channel_menu("output", lambda to: ui.act(action, **which, to=to, enabled=True))
    return rebuilt(ui, select, build)


def _buses(ui: Ui, id: int) -> Box:
    def listed(state: AppState) -> tuple[list[tuple[int, str, bool]], bool]:
        outputs = track_of(state, id).outputs
        buses = [track for track in state.setup.mixer.tracks if track.kind != "audio" and track.id != id]
        near = [(b.id, b.name, b.id in outputs) for n, b in enumerate(buses) if n < BUSES_IN_REACH or b.id in outputs]
        return near, len(near) < len(buses)

    def build(now: tuple[list[tuple[int, str, bool]], bool]) -> list[Widget]:
        near, more = now
        buttons = [_switch(ui, name, on, "connect_track", {"track": id, "to": to}) for to, name, on in near]
        if more:
            shown = (id, *(to for to, _, _ in near))
            others = bus_menu(
                tr("Go to a bus"), lambda to: ui.act("connect_track", track=id, to=to, enabled=True), shown
            )
            buttons.append(_opener(ui, tr("Another bus"), others, "connect_track"))
        return [*grid(buttons, 4)] or [note(tr("There is no bus to go to. Add one under the strips."))]

    return rebuilt(ui, listed, build)


def tab(ui: Ui, id: int) -> Widget:
    feeds = card(heading(tr("Out of dp")), _feeds(ui, lambda state: track_of(state, id).feeds, "feed_output", track=id))
    if track_of(ui.state, id).kind == "output":
        return scroll(feeds)
    return scroll(card(heading(tr("To buses")), _buses(ui, id)), feeds)


def solo_page(ui: Ui) -> Widget:
    about = note(tr("While a track is soloed, these play it from before its fader, in place of their mix."))
    return titled(
        ui, tr("Where solo plays"), scroll(card(about, _feeds(ui, lambda s: s.setup.mixer.solo_feeds, "feed_solo")))
    )
