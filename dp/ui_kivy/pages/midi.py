"""The MIDI tab: the devices, the bindings, and MIDI Learn with its guess at the kind of control."""

import functools
from collections.abc import Iterator
from typing import Any

from attrs import evolve
from kivy.uix.widget import Widget

from dp.language import tr, tr_message
from dp.state.codec import dump
from dp.state.controls import FADER_MODES, FINE_OFFSET, MidiBinding
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.pages.action_menu import action_menu
from dp.ui_kivy.pages.bindable import Params, label_of
from dp.ui_kivy.pages.binding_rows import adding_row, binding_row
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Text, card, column, heading, note, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, action_button, main_button
from dp.ui_kivy.widgets.forms import Option, menu, toggle

Kind = tuple[str, str, dict[str, Any]]  # A name, how to recognise it, and the binding's fields.


def _kinds(binding: MidiBinding) -> Iterator[Kind]:
    """Yields the kinds of hardware control that the binding could be for, such as a fader or an endless knob."""
    if binding.message == "pitch_bend":
        yield tr("Pitch-bend fader"), tr("Sends its position in 14 bits"), {}
    elif binding.mode in FADER_MODES:
        plain = "cc" if binding.message == "cc14" else binding.message
        yield tr("Fader or knob"), tr("Has two ends, and sends its position"), {"message": plain, "mode": "continuous"}
        if plain != "cc":
            return
        if binding.number < FINE_OFFSET:
            yield (
                tr("14-bit fader"),
                tr("Sends its position on two controllers"),
                {"message": "cc14", "mode": "continuous"},
            )
        for name, hint, encoding in (
            (tr("Endless knob, two's complement"), tr("Sends 1 for right and 127 for left"), "twos_complement"),
            (tr("Endless knob, offset"), tr("Sends 65 for right and 63 for left"), "binary_offset"),
            (tr("Endless knob, signed"), tr("Sends 1 for right and 65 for left"), "sign_magnitude"),
        ):
            yield name, hint, {"message": "cc", "mode": "relative", "encoding": encoding}
    else:
        pressed = binding.mode if binding.mode in ("toggle", "note") else "toggle"
        yield tr("Button"), tr("Springs back, and acts on each press"), {"mode": pressed}
        yield tr("Held button"), tr("Acts for as long as it is down"), {"mode": "momentary"}
        yield tr("Latching button"), tr("Stays on until it is pressed again"), {"mode": "latching"}
        yield tr("One-shot button"), tr("Sends nothing when it is let go"), {"mode": "trigger"}


def _kind_of(binding: MidiBinding) -> str:
    return next(name for name, _, fields in _kinds(binding) if evolve(binding, **fields) == binding)


def _address(binding: MidiBinding) -> str:
    number = binding.number
    return {
        "cc": f"CC {number}",
        "cc14": f"CC {number} + {number + FINE_OFFSET}",
        "note": tr("Note {number}", number=number),
        "program": tr("Program {number}", number=number),
        "pitch_bend": tr("Pitch bend"),
    }[binding.message]


def _change(ui: Ui, index: int, binding: MidiBinding, **fields: Any) -> None:
    ui.act("bind_midi", binding=dump(evolve(binding, **fields)), index=index)


def _kind_menu(ui: Ui, index: int, binding: MidiBinding) -> Page:
    options = [
        Option(name, functools.partial(_change, ui, index, binding, **fields), hint, name == _kind_of(binding))
        for name, hint, fields in _kinds(binding)
    ]
    return menu(tr("What kind of control is it?"), lambda _: options)


def _binding_menu(ui: Ui, index: int, binding: MidiBinding) -> Page:
    def flip(label: str, field: str) -> Option:
        on = getattr(binding, field)
        return Option(label, lambda: _change(ui, index, binding, **{field: not on}), tr("On") if on else tr("Off"))

    def learn_again() -> None:
        mode = "momentary" if binding.mode == "momentary" else None
        moves = binding.mode in FADER_MODES  # DirectPipe's files give a fader a value, which would make it a button.
        arguments = {key: value for key, value in binding.params.items() if not (moves and key in ("value", "delta"))}
        ui.act("learn_midi", action=binding.action, arguments=arguments, mode=mode, index=index)

    options = [
        Option(tr("Kind of control"), lambda: ui.open(_kind_menu(ui, index, binding)), _kind_of(binding)),
        Option(tr("Learn again"), learn_again),
        flip(tr("Lights and motor faders"), "feedback"),
        *([flip(tr("Soft takeover"), "soft_takeover")] if binding.mode == "continuous" else []),
    ]
    return menu(tr("MIDI binding"), lambda _: options)


def _binding_line(ui: Ui, index: int, binding: MidiBinding) -> Widget:
    channel = tr("channel {channel}", channel=binding.channel) if binding.channel else tr("any channel")
    control = Pad(
        _kind_of(binding),
        lambda: ui.open(_binding_menu(ui, index, binding)),
        detail=", ".join([_address(binding), channel, binding.device or tr("any device")]),
        name=_address(binding),
        **sized(width=290),
    )
    what = label_of(ui.state, binding.action, binding.params, binding.mode == "momentary")
    return binding_row(ui, [Widget(**sized(width=4))], what, control, "unbind_midi", index)


def _latest_guess(state: AppState) -> list[tuple[int, MidiBinding]]:
    return [pair for pair in enumerate(state.setup.controls.midi) if pair[1] == state.status.midi.learnt]


def _guess_line(ui: Ui, index: int, binding: MidiBinding) -> Widget:
    advice = {
        "continuous": tr("It takes over when it reaches the present level."),
        "relative": tr("Turn it both ways, so that dp can be sure."),
    }.get(binding.mode, tr("Press it twice more, so that dp can be sure."))
    words = column(
        Text(tr("Learnt: {binding}", binding=_kind_of(binding)), 15, theme.YELLOW, bold=True), Text(advice, 12), gap=0
    )
    return row(words, Pad(tr("Change"), lambda: ui.open(_kind_menu(ui, index, binding)), **sized(width=110)))


def _device_states(state: AppState) -> tuple[str, dict[str, str]]:
    midi = state.status.midi
    missing = (b.device for b in state.setup.controls.midi if b.device and not any(map(b.is_from, midi.devices)))
    return midi.problem, {
        **dict.fromkeys(midi.devices, tr("Available")),
        **dict.fromkeys(midi.inputs, tr("Listening")),
        **dict.fromkeys(midi.busy, tr("In use by another program")),
        **dict.fromkeys(missing, tr("Not connected")),
    }


def _device_lines(now: tuple[str, dict[str, str]]) -> Iterator[Widget]:
    problem, states = now
    for device, words in states.items():
        colour = {tr("Listening"): theme.GREEN, tr("Available"): theme.DIM}.get(words, theme.ORANGE)
        yield row(Text(device, 14), Text(words, 13, colour, halign="right"), height=24)
    if problem or not states:
        yield note(tr_message(problem) or tr("No MIDI device is connected."))


def tab(ui: Ui) -> list[Widget]:
    def learn(action: str, params: Params, held: bool) -> None:
        ui.act("learn_midi", action=action, arguments=params, mode="momentary" if held else None)

    ui.act("refresh_midi_devices")
    rescan = action_button(ui, tr("Rescan"), "refresh_midi_devices", icon="refresh-cw", **sized(width=110))
    devices = card(
        row(heading(tr("Devices"), pos_hint={"center_y": 0.5}), rescan), rebuilt(ui, _device_states, _device_lines)
    )
    lines = rebuilt(ui, lambda s: s.setup.controls.midi, lambda midi: (_binding_line(ui, *b) for b in enumerate(midi)))
    programs = toggle(
        ui, tr("Program changes choose slots"), lambda s: s.setup.controls.programs_choose_slots, "set_program_change"
    )
    guess = rebuilt(ui, _latest_guess, lambda latest: (_guess_line(ui, *pair) for pair in latest))
    add = adding_row(
        ui,
        lambda s: s.status.midi.learning,
        tr("Move a control on your device."),
        "cancel_midi_learn",
        lambda: main_button(tr("Learn a control"), lambda: ui.open(action_menu(ui, learn, faders=True))),
    )
    return [scroll(devices, lines, card(programs)), guess, add]
