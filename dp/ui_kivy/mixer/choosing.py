"""Choosing a track by name, or a device's channels."""

import functools
from collections.abc import Callable, Iterator

from dp.language import tr
from dp.state.mixer import MOST_CHANNELS, Track
from dp.state.model import AppState
from dp.state.snapshot import devices_in_use
from dp.ui_kivy.mixer.words import identity, place_text
from dp.ui_kivy.ui import Page
from dp.ui_kivy.widgets.forms import Option, long_menu


def track_menu(title: str, choose: Callable[[int], object], fits: Callable[[Track], bool] = lambda _: True) -> Page:
    def options(state: AppState) -> Iterator[Option]:
        for track in filter(fits, state.setup.mixer.tracks):
            yield Option(track.name, functools.partial(choose, track.id), identity(track))

    return long_menu(title, options, tr("There is none to choose. Add one with Add, under the strips."))


def bus_menu(title: str, choose: Callable[[int], object], except_for: tuple[int, ...]) -> Page:
    return track_menu(title, choose, lambda track: track.kind != "audio" and track.id not in except_for)


def channel_menu(side: str, choose: Callable[[str], object]) -> Page:
    """Returns a menu of the channels and pairs of the device in use. `side` is "input" or "output"."""

    def options(state: AppState) -> Iterator[Option]:
        name = getattr(devices_in_use(state), side)
        counts = (getattr(device, f"{side}s") for device in state.status.available if device.name == name)
        count = min(MOST_CHANNELS, max(counts, default=2))
        for place in (*(f"{n}-{n + 1}" for n in range(1, count, 2)), *map(str, range(1, count + 1))):
            yield Option(place_text(place), functools.partial(choose, place))

    return long_menu(
        tr("Channels of the {side} device", side=tr(side)),
        options,
        tr("It has none. Choose another on the Audio page."),
    )
