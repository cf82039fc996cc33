"""The graphs of every editor but the equaliser's. Each comes with the live figures that belong beside it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from kivy.uix.widget import Widget

from dp.effects.editors.curves import output_db, threshold_input_db
from dp.effects.editors.graphs import AXES, HISTORY_S, TRANSFERS, Axis
from dp.language import tr
from dp.state.analysis import SILENCE_DB
from dp.state.snapshot import Telemetry
from dp.ui_kivy import theme
from dp.ui_kivy.editor.edited import Edited
from dp.ui_kivy.graphs.handles import Handle, HandledPlot
from dp.ui_kivy.graphs.loudness import figure, loudness_words, true_peak_words
from dp.ui_kivy.graphs.plot import INKS, Plot, Trace
from dp.ui_kivy.graphs.traces import History, before_and_after, show_spectra
from dp.ui_kivy.theme import Colour
from dp.ui_kivy.widgets.basics import Box, column

CURVE_STEPS = 60
Reading = Callable[[Telemetry], float]


class View(NamedTuple):
    graph: Widget
    figures: list[Widget]


def _scroll(edited: Edited, plot: Plot, trace: Trace, reading: Reading, hangs: bool = False) -> None:
    """Makes `trace` a scrolling history of `reading`. With `hangs`, it is drawn downward from the plot's top."""
    axis = plot.y_axis
    history = History(Axis(0, axis.high - axis.low) if hangs else axis, SILENCE_DB)

    def show(telemetry: Telemetry) -> None:
        points = history.points(reading(telemetry))
        trace.show([(x, 1 - y) for x, y in points], 1.0) if hangs else trace.show(points)

    edited.ui.measure(plot, lambda telemetry: telemetry, show)


def _decibels(edited: Edited, label: str, reading: Reading, colour: Colour = theme.TEXT, form: str = ".1f") -> Widget:
    def words(telemetry: Telemetry) -> tuple[str, Colour]:
        heard = edited.analysis(telemetry).before.peak_db > SILENCE_DB and reading(telemetry) > SILENCE_DB
        return f"{reading(telemetry):{form}} dB" if heard else "", colour

    return figure(edited.ui, label, words)


def _in_and_out(edited: Edited) -> list[Widget]:
    return [
        _decibels(edited, tr("Before"), lambda telemetry: edited.analysis(telemetry).before.peak_db),
        _decibels(edited, tr("After"), lambda telemetry: edited.analysis(telemetry).after.peak_db),
    ]


def spectrum(edited: Edited) -> View:
    plot = Plot(AXES["frequency"], AXES["spectrum"], *before_and_after())
    show_spectra(edited.ui, plot, edited.spectra)
    return View(plot, _in_and_out(edited))


def transfer(edited: Edited) -> View:
    law = TRANSFERS[edited.kind]
    axis, ratio = AXES[law.axis], law.ratio if isinstance(law.ratio, str) else ""

    def level(telemetry: Telemetry) -> float:
        peak = edited.analysis(telemetry).before.peak_db
        return edited.gauge(telemetry, law.detector, SILENCE_DB) if law.detector else peak

    def reduction(telemetry: Telemetry) -> float:
        return edited.gauge(telemetry, "reduction_db") * (edited.analysis(telemetry).before.peak_db > SILENCE_DB)

    def level_after(telemetry: Telemetry) -> float:
        return level(telemetry) - reduction(telemetry) if law.detector else edited.analysis(telemetry).after.peak_db

    def on_curve(input_db: float) -> tuple[float, float]:
        return input_db, output_db(law, edited.values, input_db)

    def curve_up_to(last_db: float) -> list[tuple[float, float]]:
        corner = threshold_input_db(law, edited.values)
        inputs = {axis.value(step / CURVE_STEPS) for step in range(CURVE_STEPS)} | {corner - 0.1, corner}
        return [plot.shares(*on_curve(db)) for db in (*sorted(db for db in inputs if db < last_db - 0.05), last_db)]

    def redraw() -> None:
        curve.show(curve_up_to(axis.high))
        height = axis.share(edited.values[law.threshold])
        threshold.show([(0, height), (1, height)])
        plot.place_handles()

    plot = HandledPlot(edited, axis, axis, (tr("Output against input, dB"), INKS["curve"]), size_hint_x=0.62)
    plot.trace(theme.faded(theme.DIM, 0.35), width=1).show([(0, 0), (1, 1)])
    live, curve = plot.trace(INKS["after"], fill=0.55, fades=True), plot.trace(INKS["curve"], width=2.2)
    handle = Handle(
        f"{edited.parameters[law.threshold].label} handle",
        INKS["target"],
        lambda: on_curve(threshold_input_db(law, edited.values)),
        lambda x, y: {law.threshold: round(y if law.law == "limit" else x, 1)},
        ratio,
    )
    plot.set_handles([handle])
    edited.ui.measure(plot, lambda t: max(axis.low, level(t)), lambda db: live.show(curve_up_to(min(db, axis.high))))

    past = Plot(AXES["time"], axis, *before_and_after(), (tr("Gain reduction"), INKS["removed"]))
    _scroll(edited, past, past.trace(INKS["before"], fill=0.45, fades=True), level)
    _scroll(edited, past, past.trace(INKS["after"], width=1.3, fill=0.22, fades=True), level_after)
    _scroll(edited, past, past.trace(INKS["removed"], width=1.5, fill=0.3), reduction, hangs=True)
    threshold = past.trace(INKS["target"], width=1)
    edited.follow(plot, redraw)
    figures = [_decibels(edited, tr("Level"), level), _decibels(edited, tr("Reduction"), reduction, INKS["removed"])]
    return View(Box(plot, past), figures)


def removal(edited: Edited) -> View:
    def before(telemetry: Telemetry) -> float:
        return edited.analysis(telemetry).before.rms_db

    def after(telemetry: Telemetry) -> float:
        return edited.analysis(telemetry).after.rms_db

    def voice(telemetry: Telemetry) -> tuple[str, Colour]:
        return f"{edited.gauge(telemetry, 'voice'):.0%}" if before(telemetry) > SILENCE_DB else "", theme.TEXT

    def graphs() -> Iterator[Widget]:
        legend = (tr("Taken out"), INKS["removed"]), (tr("Kept"), INKS["after"])
        yield (plot := Plot(AXES["frequency"], AXES["spectrum"], *legend))
        show_spectra(edited.ui, plot, edited.spectra, removed=True)
        if theme.is_wide():
            yield (past := Plot(AXES["time"], AXES["low_level"], *legend, size_hint_y=0.65))
            _scroll(edited, past, past.trace(INKS["removed"], fill=0.6), before)
            _scroll(edited, past, past.trace(INKS["kept"], fill=1), after)

    taken = _decibels(edited, tr("Taken out"), lambda t: max(0, before(t) - after(t)), INKS["removed"], ".0f")
    return View(column(*graphs()), [taken, figure(edited.ui, tr("Voice"), voice)])


def loudness(edited: Edited) -> View:
    def redraw() -> None:
        height = plot.y_axis.share(edited.values["target_lufs"])
        target.show([(0, height), (1, height)])
        plot.place_handles()

    plot = HandledPlot(
        edited, AXES["time"], AXES["loudness"], *before_and_after(), (tr("Target, LUFS"), INKS["target"])
    )
    before = plot.trace(INKS["before"], width=1.2, fill=0.35, fades=True)
    after = plot.trace(INKS["after"], width=2, fill=0.5, fades=True)
    _scroll(edited, plot, before, lambda telemetry: edited.analysis(telemetry).before.loudness.momentary_lufs)
    _scroll(edited, plot, after, lambda telemetry: edited.analysis(telemetry).after.loudness.momentary_lufs)
    target = plot.trace(INKS["target"], width=1.5)
    handle = Handle(
        "Target handle",
        INKS["target"],
        lambda: (-HISTORY_S / 12, edited.values["target_lufs"]),
        lambda _, lufs: {"target_lufs": round(lufs * 2) / 2},
    )
    plot.set_handles([handle])
    edited.follow(plot, redraw)
    ui = edited.ui
    figures: list[Widget] = [
        figure(
            ui,
            tr("Loudness"),
            lambda t: loudness_words(edited.analysis(t).after.loudness, edited.values["target_lufs"]),
        ),
        figure(ui, tr("True peak"), lambda t: true_peak_words(edited.analysis(t).after.loudness)),
    ]
    if theme.is_wide():
        figures.append(_decibels(edited, tr("Gain"), lambda telemetry: edited.gauge(telemetry, "gain_db"), form="+.1f"))
    return View(plot, figures)
