"""The main page: levels and switches on the left, slots and the chain on the right."""

from kivy.core.window import Window
from kivy.uix.widget import Widget

from dp.state.faders import CEILING, VOLUMES
from dp.state.model import AppState
from dp.state.outputs import OUTPUTS, OutputType
from dp.ui_kivy import theme
from dp.ui_kivy.pages.chain import chain_list
from dp.ui_kivy.pages.slots import slot_bar
from dp.ui_kivy.theme import u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, card, column, row, sized
from dp.ui_kivy.widgets.button import Pad, action_button, lit
from dp.ui_kivy.widgets.displays import gauge, meter, spectrum
from dp.ui_kivy.widgets.fader import Fader, volume_fader

OFF_ON = ("off", "on")
ROOM_FOR_SPECTRUM = 570


def record_button(ui: Ui) -> Pad:
    button = lit(ui, action_button(ui, "REC", "recording_toggle", detail=""), lambda s: s.recording, OFF_ON, theme.RED)
    ui.measure(
        button,
        lambda telemetry: int(telemetry.recorded_seconds),
        lambda seconds: button.detail.show(f"{seconds // 60}:{seconds % 60:02}") if ui.state.recording else None,
    )
    return button


def _switches(ui: Ui) -> Box:
    def switch(output: OutputType) -> Pad:
        button = action_button(ui, output.button, "toggle_mute", {"target": output.switch}, detail="")
        return lit(ui, button, lambda state: getattr(state.paths, str(output.switch)), OFF_ON, theme.GREEN)

    return row(*(switch(output) for output in OUTPUTS.values() if output.button), record_button(ui), height=50, gap=6)


def _ceiling(state: AppState) -> str:
    return f"{state.setup.guard.ceiling_db:.1f} dB"


def page(ui: Ui) -> Widget:
    mute = action_button(ui, "MIC", "input_mute_toggle", detail="", **sized(width=72))
    lit(ui, mute, lambda state: state.input_muted, ("open", "muted"), theme.RED, theme.GREEN)
    guard = action_button(ui, "GUARD", "safety_limiter_toggle", detail="", **sized(width=72))
    lit(ui, guard, lambda state: state.setup.guard.enabled, OFF_ON)
    left = column(
        card(meter(ui, "IN", lambda t: t.input), row(mute, volume_fader(ui, VOLUMES["input"].label, "input"))),
        card(
            row(guard, Fader(ui, CEILING.label, "set_safety_limiter_ceiling", {}, _ceiling)),
            gauge(ui, "Reduction", lambda t: t.guard_reduction_db, (0, 12), "{:.1f} dB"),
        ),
        card(meter(ui, "OUT", lambda t: t.output), volume_fader(ui, "Volume", "output"), _switches(ui)),
        spectrum(ui) if Window.height > u(ROOM_FOR_SPECTRUM) else Widget(),
        size_hint_x=0.8,
    )
    return Box(left, column(slot_bar(ui), chain_list(ui)))
