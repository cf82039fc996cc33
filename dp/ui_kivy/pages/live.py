"""The main page: levels and switches, slots and the chain, and how the voice sounds."""

from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.effects.editors.graphs import USUAL_TARGET_LUFS
from dp.language import tr
from dp.state.faders import VOLUMES
from dp.state.mixer import MICROPHONE
from dp.state.model import AppState
from dp.state.outputs import OUTPUTS, OutputType
from dp.ui_kivy import theme
from dp.ui_kivy.editor import controls
from dp.ui_kivy.editor.edited import Edited
from dp.ui_kivy.graphs.loudness import loudness_card
from dp.ui_kivy.graphs.traces import voice_spectrum
from dp.ui_kivy.pages.chain import chain_list
from dp.ui_kivy.pages.presets import preset_buttons
from dp.ui_kivy.pages.slots import slot_bar
from dp.ui_kivy.theme import GAP, TARGET, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, card, column, rebuilt, row, scroll, sized, stack
from dp.ui_kivy.widgets.button import Pad, action_button, lit
from dp.ui_kivy.widgets.displays import gauge, meter
from dp.ui_kivy.widgets.typed import ceiling_fader, volume_fader

LOWEST_SPECTRUM = 110  # It fits whole in a window of the default size.


def _off_on() -> tuple[str, str]:
    return tr("off"), tr("on")


def record_button(ui: Ui) -> Pad:
    button = action_button(ui, tr("REC"), "recording_toggle", detail="", name="REC", text_size=13)
    lit(ui, button, lambda state: state.recording, _off_on(), theme.RED)
    ui.measure(
        button,
        lambda telemetry: int(telemetry.recorded_seconds),
        lambda seconds: button.detail.show(f"{seconds // 60}:{seconds % 60:02}") if ui.state.recording else None,
    )
    return button


def _microphone(ui: Ui) -> Box:
    mute = action_button(ui, tr("MIC"), "input_mute_toggle", detail="", name="MIC", **sized(width=72))
    lit(ui, mute, lambda state: state.input_muted, (tr("open"), tr("muted")), theme.RED, theme.GREEN)
    return card(
        meter(ui, tr("IN"), lambda t: t.input), row(mute, volume_fader(ui, tr(VOLUMES["input"].label), "input"))
    )


def _guard(ui: Ui) -> Box:
    guard = action_button(ui, tr("GUARD"), "safety_limiter_toggle", detail="", name="GUARD", **sized(width=72))
    lit(ui, guard, lambda state: state.setup.guard.enabled, _off_on())
    reduction = gauge(ui, tr("Reduction"), lambda t: t.guard_reduction_db, (0, 12), "{:.1f} dB")
    return card(row(guard, ceiling_fader(ui)), reduction)


def _outputs(ui: Ui) -> Box:
    def switch(output: OutputType) -> Pad:
        target = {"target": output.switch}
        button = action_button(
            ui,
            tr(output.button),
            "toggle_mute",
            target,
            detail="",
            name=output.button,
            text_size=13,
            size_hint_x=max(1, len(output.button) / 7),
        )
        return lit(ui, button, lambda state: getattr(state.paths, str(output.switch)), _off_on(), theme.GREEN)

    switches = row(*(switch(output) for output in OUTPUTS.values() if output.button), record_button(ui), gap=4)
    return card(meter(ui, tr("OUT"), lambda t: t.output), volume_fader(ui, tr("Volume"), "output"), switches)


def _index_of(state: AppState, kind: str) -> int | None:
    return next((n for n, effect in enumerate(state.setup.chain) if effect.kind == kind and not effect.bypassed), None)


def _target_lufs(state: AppState) -> float:
    """Returns Auto Gain's target if it is the last effect (a later one may change the level), or else the default."""
    playing = [effect for effect in state.setup.chain if not effect.bypassed]
    if playing and playing[-1].kind == "auto_gain":
        return playing[-1].settings(state.catalogue["auto_gain"])["target_lufs"]
    return USUAL_TARGET_LUFS


def _sound_check(ui: Ui) -> Box:
    def step(text: str, icon: str, name: str, phase: str, colour: theme.Colour = theme.ACCENT) -> Pad:
        button = action_button(ui, text, "sound_check", {"step": name}, icon=icon, name=f"Check {name}", text_size=13)
        return lit(ui, button, lambda state: state.status.sound_check == phase, colour=colour)

    def buttons(phase: str) -> list[Widget]:
        if phase != "recorded":
            text = tr("Speak for 5 seconds") if phase else tr("Hear before and after")
            return [step(text, "mic" if phase else "ear", "record", "recording", theme.RED)]
        discard = action_button(ui, "", "sound_check", {"step": "discard"}, icon="x", name="Discard", **sized(TARGET))
        return [step(tr("Before"), "play", "before", "before"), step(tr("After"), "play", "after", "after"), discard]

    phases = {"": "", "preparing": "recording", "recording": "recording"}
    return rebuilt(ui, lambda state: phases.get(state.status.sound_check, "recorded"), buttons, row(gap=4))


def _keep_laughing(ui: Ui) -> Box:
    def switch(index: int | None) -> Iterator[Widget]:
        if index is not None:
            edited = Edited(ui, MICROPHONE, index)
            yield controls.switch(edited, edited.parameters["keep_loud"])

    return rebuilt(ui, lambda state: _index_of(state, "noise_removal"), switch)


def _over_spectrum(ui: Ui, *cards: Widget) -> Widget:
    """Returns the cards above a spectrum that fills the remaining height. If too little remains, the column scrolls."""
    plot = voice_spectrum(ui, size_hint_y=None)
    view = scroll(above := stack(*cards), plot)

    def fit(*_: object) -> None:
        plot.height = max(u(LOWEST_SPECTRUM), view.height - above.height - u(GAP))

    view.bind(height=fit)
    above.bind(height=fit)
    return view


def page(ui: Ui) -> Widget:
    levels = [_microphone(ui), _outputs(ui), loudness_card(ui, _target_lufs)]
    presets = row(*preset_buttons(ui, described=theme.is_wide()), gap=4, height=50 if theme.is_wide() else TARGET)
    if theme.is_wide():
        voice = card(row(_sound_check(ui), _keep_laughing(ui), gap=16))
        left, right = _over_spectrum(ui, *levels, _guard(ui)), column(slot_bar(ui), presets, chain_list(ui), voice)
    else:
        left = scroll(*levels, card(_sound_check(ui), _keep_laughing(ui)), _guard(ui))
        right = column(slot_bar(ui), presets, chain_list(ui), gap=6)
    return Box(Box(left, size_hint_x=0.72), right)
