"""The Keys page: an introduction while key sounds are off, and the pads while they are on."""

from kivy.uix.widget import Widget

from dp.language import N_, tr
from dp.ui_kivy import theme
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, column, note, rebuilt, row, section, sized
from dp.ui_kivy.widgets.button import action_button

ABOUT = N_(
    "While any game has the focus, a key plays a sound at once, and holding a key sweeps an effect. It is also "
    "a soundboard. To begin with, D, F, J and K are drums, and S and L are effects."
)
PRIVACY = N_("dp hears only the keys that you give a sound or an effect, and logs those, in whatever program you type.")


def _while_off(ui: Ui) -> Widget:
    switch_on = action_button(
        ui, tr("Switch on"), "keys_toggle", {"enabled": True}, icon="power", colour=theme.ACCENT, **sized(width=180)
    )
    about = Text(tr(ABOUT), wrap=True), note(tr(PRIVACY))
    return column(section(tr("Key sounds are off"), "layout-grid", *about, row(switch_on, Widget())), Widget())


def _while_on(ui: Ui) -> Widget:
    from dp.ui_kivy.keys.playing import view  # Not loaded until key sounds are on.

    return view(ui)


def page(ui: Ui) -> Widget:
    return rebuilt(ui, lambda state: state.plays_keys, lambda on: [_while_on(ui) if on else _while_off(ui)], Box())
