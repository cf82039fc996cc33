"""Where a track's sound comes from."""

import functools
from collections.abc import Callable, Iterator

from kivy.uix.widget import Widget

from dp.language import tr, trn
from dp.state.devices import DEMO, FILE, UXD
from dp.state.edits import track_of
from dp.state.mixer import DEVICE, MICROPHONE, channels_in
from dp.state.model import AppState
from dp.state.snapshot import devices_in_use
from dp.ui_kivy.mixer.applications import application_list
from dp.ui_kivy.mixer.choosing import channel_menu, track_menu
from dp.ui_kivy.mixer.words import place_text
from dp.ui_kivy.pages import audio, files
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, Text, card, heading, live_text, note, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.forms import Option, grid, option_button, titled


def _sources(ui: Ui, choose: Callable[[str], object], now: str | None) -> Iterator[Option]:
    """Yields the device, file and other input options. `now` is the current input, or None when adding another."""
    if now is not None:
        yield Option(tr("Nothing"), lambda: choose(""), tr("Silence"), not now)
    now = now or ""

    def devices(state: AppState) -> Iterator[Option]:
        for d in state.status.available:
            if d.inputs and state.devices.host_api in ("", d.host_api):
                source = DEVICE + d.name
                yield Option(
                    d.name,
                    functools.partial(choose, source),
                    trn("{count} channel", "{count} channels", d.inputs),
                    source == now,
                )

    file = files.picker(tr("Play a file"), files.SOUND_FILES, lambda path: choose(f"{FILE}{path}"))
    on_channels = bool(channels_in(now))
    detail = place_text(now) if on_channels else tr("One channel, or a pair")
    yield Option(tr("The input device"), lambda: ui.open(channel_menu("input", choose)), detail, on_channels)
    yield Option(
        tr("Another device"),
        lambda: ui.open(audio.device_menu(ui, tr("Another device"), devices)),
        now.removeprefix(DEVICE) if now.startswith(DEVICE) else tr("A second microphone, or a cable"),
        now.startswith(DEVICE),
    )
    detail = now.replace("\\", "/").rpartition("/")[2] if now.startswith(FILE) else tr("Music, or a jingle")
    yield Option(tr("A file"), lambda: ui.open(file), detail, now.startswith(FILE))
    yield Option(tr("Another program"), lambda: choose(UXD), tr("By UX Direct Audio Link"), now.startswith(UXD))
    yield Option(tr("Demo"), lambda: choose(DEMO), tr("A recorded voice"), now == DEMO)


def _choices(ui: Ui, id: int, choose: Callable[[str], object], adding: bool) -> list[Widget]:
    def sources(now: str | None) -> list[Box]:
        return grid([option_button(option) for option in _sources(ui, choose, now)], 2)

    listed = rebuilt(ui, lambda state: None if adding else track_of(state, id).input, sources)
    return [*application_list(ui, id, choose), heading(tr("Devices and files")), listed]


def _adding_page(id: int) -> Page:
    def page(ui: Ui) -> Widget:
        def add(source: str) -> None:
            if page in ui.stack:
                ui.back()
            ui.act("connect_input", track=id, input=source, enabled=True)

        return titled(ui, tr("Add another input"), scroll(card(*_choices(ui, id, add, adding=True))))

    return page


def _summed(ui: Ui, id: int, inputs: tuple[str, ...]) -> Iterator[Widget]:
    for source in inputs if len(inputs) > 1 else ():
        name, params = place_text(source), {"track": id, "input": source, "enabled": False}
        spoken = tr("Remove {name}", name=name)
        remove = action_button(ui, "", "connect_input", params, icon="x", name=spoken, **sized(width=TARGET))
        yield row(Text(name, 15), remove)
    if inputs:
        add = Pad(tr("Add another input"), lambda: ui.open(_adding_page(id)), icon="plus")
        ui.lock_in_panic(add, "connect_input")
        yield row(add)
    if len(inputs) > 1:
        yield note(tr("A choice below takes the place of them all."))


def _into_bus(ui: Ui, id: int) -> list[Widget]:
    def names(state: AppState) -> str:
        found = [track.name for track in state.setup.mixer.tracks if id in track.targets]
        return ", ".join([*found[:40], *[tr("{count} more", count=len(found) - 40)] * (len(found) > 40)]) or tr(
            "Nothing yet"
        )

    take = track_menu(
        tr("Take a track"),
        lambda track: ui.act("connect_track", track=track, to=id, enabled=True),
        lambda track: track.id != id and track.kind != "output" and id not in track.outputs,
    )
    return [
        heading(tr("This bus takes")),
        live_text(ui, names, Text("", 15, wrap=True)),
        row(Pad(tr("Take a track"), lambda: ui.open(take), icon="plus")),
    ]


def tab(ui: Ui, id: int) -> Widget:
    if id == MICROPHONE:
        body = [
            live_text(ui, lambda state: devices_in_use(state).input, Text("", 15, wrap=True)),
            note(tr("The microphone's input is the one on the Audio page.")),
            row(Pad(tr("Open the Audio page"), lambda: ui.go(audio.page))),
        ]
    elif track_of(ui.state, id).kind == "audio":
        body = [
            rebuilt(ui, lambda state: track_of(state, id).inputs, functools.partial(_summed, ui, id)),
            *_choices(ui, id, lambda source: ui.act("set_track", track=id, input=source), adding=False),
        ]
    else:
        body = _into_bus(ui, id)
    return scroll(card(*body))
