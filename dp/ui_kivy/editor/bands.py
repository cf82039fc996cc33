"""The editor of an equaliser or a filter: bands to drag on the response curve, over the live spectrum."""

import functools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.effects.editors.curves import as_set, band_response_db
from dp.effects.editors.graphs import AXES, BAND_COLOURS, BANDS, SHAPE_LABELS, Band
from dp.effects.editors.readouts import band_name, quantity
from dp.language import N_, tr
from dp.ui_kivy import theme
from dp.ui_kivy.editor import controls
from dp.ui_kivy.editor.edited import Edited
from dp.ui_kivy.graphs.handles import Handle, HandledPlot
from dp.ui_kivy.graphs.plot import INKS
from dp.ui_kivy.graphs.traces import before_and_after, show_spectra
from dp.ui_kivy.theme import Colour, u
from dp.ui_kivy.widgets.basics import Box, card, column, row, sized
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.forms import grid

CURVE_STEPS, MOST_CHIPS = 160, 6
WIDEST_CHIP, SWITCH_WIDTH = 170, 160
PEAK = list(SHAPE_LABELS).index("peak")


def _colour(number: int) -> Colour:
    return theme.from_hex(BAND_COLOURS[number % len(BAND_COLOURS)])


class BandsEditor(Box):
    def __init__(self, edited: Edited) -> None:
        super().__init__(orientation="vertical")
        self._edited = edited
        self._bands: dict[int, Band] | None = None  # The visible bands, with their current shapes, by number.
        self._chosen = 0
        self._chips: dict[int, Pad] = {}
        self._plot = plot = HandledPlot(edited, AXES["frequency"], AXES["gain"], *before_and_after())
        show_spectra(edited.ui, plot, edited.spectra)
        self._chosen_curve = plot.trace(_colour(0), width=1, fill=0.22)
        self._curve = plot.trace(INKS["curve"], width=2.2)
        plot.on_chosen = lambda place: self._choose(list(self._shown)[place])
        plot.on_double_tap = self._add
        self._deck = row(height=controls.KNOB_HEIGHT)
        self.fill([plot, card(self._deck)])
        edited.follow(self, self._follow)

    @property
    def _shown(self) -> dict[int, Band]:
        return self._bands or {}

    @property
    def _spare(self) -> list[tuple[int, Band]]:
        return [(number, band) for number, band in enumerate(BANDS[self._edited.kind]) if number not in self._shown]

    def _follow(self) -> None:
        bands = (as_set(band, self._edited.values) for band in BANDS[self._edited.kind])
        if (shown := {number: band for number, band in enumerate(bands) if not band.hidden}) != self._bands:
            self._bands = shown
            self._chosen = self._chosen if self._chosen in shown else min(shown, default=0)
            handles = [self._handle(*pair) for pair in shown.items()]
            self._plot.set_handles(handles, list(shown).index(self._chosen) if shown else 0)
            self._show_deck()
        self._redraw()

    def _choose(self, number: int) -> None:
        self._chosen = number
        self._show_deck()
        self._redraw()

    def _add(self, hz: float = 1000, db: float = 0) -> None:
        if self._spare:
            self._chosen, band = self._spare[0]
            self._edited.set({band.type: PEAK, band.hz: hz, band.db: round(db, 1), band.q: 1})

    def _handle(self, number: int, band: Band) -> Handle:
        def place() -> tuple[float, float]:
            return self._edited.values[band.hz], self._edited.values[band.db] if band.db else 0

        def moved(hz: float, db: float) -> dict[str, float]:
            return {name: value for name, value in ((band.hz, hz), (band.db, round(db, 1)), (band.switch, 1)) if name}

        name = band.label or N_(f"Band {number + 1}")
        return Handle(f"{name} handle", _colour(number), place, moved, band.q, band.mark)

    def _chip(self, place: int, number: int) -> Pad:
        choose = functools.partial(self._plot.choose, self._plot.handles[place])
        colour = theme.faded(_colour(number), 0.25) if number == self._chosen else theme.DEEP
        words = band_name(self._shown[number])
        chip = Pad(words, choose, detail="", name=f"Band {number + 1}", colour=colour, text_size=12)
        chip.label.color = _colour(number)
        return chip

    def _chip_grid(self) -> Widget:
        """Returns the buttons that select a band. If not all fit, shows the bands around the selected one."""
        add = [Pad(tr("Add band"), self._add, icon="plus", name="Add band", text_size=12)] if self._spare else []
        numbers, room = list(self._shown), MOST_CHIPS - len(add)
        first = max(0, min(numbers.index(self._chosen) - room // 2, len(numbers) - room)) if numbers else 0
        self._chips = {n: self._chip(place, n) for place, n in list(enumerate(numbers))[first : first + room]}
        cells = [*self._chips.values(), *add]
        columns = (len(cells) + 1) // 2
        return column(*grid(cells, columns, None, gap=4), gap=4, size_hint_max_x=columns * u(WIDEST_CHIP))

    def _controls(self) -> Iterator[Widget]:
        edited, knobs = self._edited, []
        if band := self._shown.get(self._chosen):
            labels = ((band.hz, tr("Frequency")), (band.db, tr("Gain")), (band.q, tr("Q")))
            colour = _colour(self._chosen)
            knobs = [controls.knob(edited, edited.parameters[name], label, colour) for name, label in labels if name]
            if band.switch:
                switch = controls.switch(edited, edited.parameters[band.switch])
                knobs.insert(0, column(Widget(), switch, Widget(), gap=0, **sized(width=SWITCH_WIDTH)))
            if band.type:
                show_types = functools.partial(self._show_types, band)
                yield Pad("", show_types, icon="chart-spline", detail=tr("Type"), name="Type", **sized(width=56))
        in_bands = {name for each in BANDS[edited.kind] for name in each.parameters}
        others = [controls.knob(edited, p) for name, p in edited.parameters.items() if name not in in_bands]
        yield controls.knob_row([*knobs, *others])

    def _show_deck(self) -> None:
        self._chosen_curve.tint(_colour(self._chosen))
        self._deck.fill([self._chip_grid(), *self._controls()])

    def _show_types(self, band: Band) -> None:
        def choose(number: int) -> None:
            self._edited.set({band.type: number})
            self._choose(self._chosen)

        def button(number: int, shape: str, label: str) -> Pad:
            label = label if number else N_("Remove")
            colour = theme.ACCENT if shape == band.shape else theme.RAISED
            return Pad(tr(label), functools.partial(choose, number), name=label, colour=colour, text_size=13)

        remove, *shapes = (button(number, *pair) for number, pair in enumerate(SHAPE_LABELS.items()))
        self._deck.fill([column(*grid([*shapes, remove], 5, None, gap=4), gap=4)])

    def _redraw(self) -> None:
        plot, edited, values, bands = self._plot, self._edited, self._edited.values, self._shown
        # A band's own frequency is among the points, so that a narrow one is drawn to its full height.
        steps = (plot.x_axis.value(step / CURVE_STEPS) for step in range(CURVE_STEPS + 1))
        frequencies = sorted({round(hz, 1) for hz in (*steps, *(values[band.hz] for band in bands.values()))})
        responses = {n: band_response_db(band, values, frequencies, edited.rate) for n, band in bands.items()}
        total = map(sum, zip([0.0] * len(frequencies), *responses.values(), strict=True))
        self._curve.show(list(map(plot.shares, frequencies, total)))
        chosen = list(map(plot.shares, frequencies, responses.get(self._chosen, ())))
        self._chosen_curve.show(chosen, plot.y_axis.share(0))
        plot.place_handles()
        for number, chip in self._chips.items():
            band = bands[number]
            names = filter(None, (band.switch,) if band.shape == "off" else (band.hz, band.db))
            chip.detail.show(" · ".join(quantity(edited.parameters[name], values[name]) for name in names))
