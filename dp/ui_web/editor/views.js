// The graphs of every editor but the equaliser's. Each comes with the live figures that belong beside it.

import { measure } from "../core/bind.js";
import { AXES, COLOURS, HISTORY_S, SILENCE_DB, TRANSFERS } from "../core/editors.js";
import { tr } from "../core/language.js";
import { Handles } from "../graphs/handles.js";
import { figure, loudnessWords, truePeakWords } from "../graphs/loudness.js";
import { beforeAndAfter, Plot, shareOf, valueAt } from "../graphs/plot.js";
import { history, showSpectra } from "../graphs/traces.js";
import { outputDb, thresholdInputDb } from "./curves.js";

/** @import { Transfer } from "../core/editors.js" */
/** @import { Telemetry } from "../core/state.js" */
/** @import { Legend, Pen, Point } from "../graphs/plot.js" */
/** @import { Edited } from "./edited.js" */
/** @typedef {(telemetry: Telemetry) => number} Reading */
/** @typedef {{ plots: Plot[], figures: HTMLElement[] }} View */

const CURVE_STEPS = 60;
const UNITY_COLOUR = "#404456";

/**
 * Adds a scrolling history of `reading` to the plot. With `hangs`, it is drawn downward from the plot's top.
 * @param {Plot} plot @param {string} colour @param {Pen} pen @param {Reading} reading
 */
function scroll(plot, colour, pen, reading, hangs = false) {
  const [trace, axis] = [plot.trace(colour, pen), plot.yAxis];
  const recent = history(hangs ? { ...axis, low: 0, high: axis.high - axis.low } : axis);
  measure(plot.element, (telemetry) =>
    trace.show(
      recent(reading(telemetry)).map(([x, y]) => [x, hangs ? 1 - y : y]),
      Number(hangs),
    ),
  );
}

/** @param {Plot} plot @param {number} value @returns {Point[]} */
const levelLine = (plot, value) => [0, 1].map((x) => [x, shareOf(plot.yAxis, value)]);

/** @param {Edited} edited @param {"before" | "after"} side @param {"peak_db" | "rms_db"} level @returns {Reading} */
const levelOf = (edited, side, level) => (telemetry) => edited.analysis(telemetry)?.[side][level] ?? SILENCE_DB;

/** @param {Edited} edited @param {Telemetry} telemetry */
const isHeard = (edited, telemetry) => levelOf(edited, "before", "peak_db")(telemetry) > SILENCE_DB;

/** @param {Edited} edited @param {string} label @param {Reading} reading */
const decibels = (edited, label, reading, { colour = "", decimals = 1, signed = false } = {}) =>
  figure(label, (telemetry) => {
    const db = reading(telemetry);
    const words = `${signed && db >= 0 ? "+" : ""}${db.toFixed(decimals)} dB`;
    return [isHeard(edited, telemetry) && db > SILENCE_DB ? words : "", colour];
  });

/** @param {Edited} edited @returns {View} */
export function spectrum(edited) {
  const plot = new Plot(tr("Spectrum"), AXES.frequency, AXES.spectrum, beforeAndAfter());
  showSpectra(plot, edited.spectra);
  const figures = [
    decibels(edited, tr("Before"), levelOf(edited, "before", "peak_db")),
    decibels(edited, tr("After"), levelOf(edited, "after", "peak_db")),
  ];
  return { plots: [plot], figures };
}

/** @param {Edited} edited @returns {View} */
export function transfer(edited) {
  const law = /** @type {Transfer} */ (TRANSFERS[edited.kind]);
  const axis = AXES[law.axis];
  /** @type {Reading} */
  const level = law.detector
    ? (now) => edited.gauge(now, law.detector, SILENCE_DB)
    : levelOf(edited, "before", "peak_db");
  /** @type {Reading} */
  const reduction = (now) => (isHeard(edited, now) ? edited.gauge(now, "reduction_db") : 0);
  /** @type {Reading} */
  const levelAfter = law.detector ? (now) => level(now) - reduction(now) : levelOf(edited, "after", "peak_db");
  /** @param {number} input @returns {[number, number]} */
  const onCurve = (input) => [input, outputDb(law, edited.value, input)];
  /** @param {number} last */
  function curveUpTo(last) {
    const corner = thresholdInputDb(law, edited.value);
    const steps = Array.from({ length: CURVE_STEPS }, (_, step) => valueAt(axis, step / CURVE_STEPS));
    const inputs = [...steps, corner - 0.1, corner].filter((db) => db < last).sort((a, b) => a - b);
    return [...inputs, last].map((db) => plot.shares(...onCurve(db)));
  }

  const plot = new Plot(tr("Transfer curve"), axis, axis, [[tr("Output against input, dB"), COLOURS.curve]]);
  plot.element.classList.add("transfer");
  plot.trace(UNITY_COLOUR, { width: 1 }).show([0, 1].map((share) => [share, share]));
  const live = plot.trace(COLOURS.after, { fill: 0.55, fades: true });
  const curve = plot.trace(COLOURS.curve, { width: 2.2 });
  const handles = new Handles(edited, plot, [
    {
      label: tr("{name} handle", { name: tr(edited.parameter(law.threshold).label) }),
      colour: COLOURS.target,
      place: () => onCurve(thresholdInputDb(law, edited.value)),
      moved: (x, y) => ({ [law.threshold]: Math.round(10 * (law.law === "limit" ? y : x)) / 10 }),
      width: typeof law.ratio === "string" ? law.ratio : "",
    },
  ]);
  measure(plot.element, (now) => live.show(curveUpTo(Math.min(axis.high, Math.max(axis.low, level(now))))));

  const past = new Plot(tr("Gain reduction"), AXES.time, axis, [
    ...beforeAndAfter(),
    [tr("Gain reduction"), COLOURS.removed],
  ]);
  scroll(past, COLOURS.before, { fill: 0.45, fades: true }, level);
  scroll(past, COLOURS.after, { width: 1.3, fill: 0.22, fades: true }, levelAfter);
  scroll(past, COLOURS.removed, { width: 1.5, fill: 0.3 }, reduction, true);
  const threshold = past.trace(COLOURS.target, { width: 1 });
  edited.follow(plot.element, () => {
    curve.show(curveUpTo(axis.high));
    threshold.show(levelLine(past, edited.value(law.threshold)));
    handles.place();
  });
  const figures = [
    decibels(edited, tr("Level"), level),
    decibels(edited, tr("Reduction"), reduction, { colour: COLOURS.removed }),
  ];
  return { plots: [plot, past], figures };
}

/** @param {Edited} edited @returns {View} */
export function removal(edited) {
  const [before, after] = [levelOf(edited, "before", "rms_db"), levelOf(edited, "after", "rms_db")];
  /** @type {Legend} */
  const legend = [
    [tr("Taken out"), COLOURS.removed],
    [tr("Kept"), COLOURS.after],
  ];
  const plot = new Plot(tr("Spectrum"), AXES.frequency, AXES.spectrum, legend);
  const past = new Plot(tr("Level"), AXES.time, AXES.low_level, legend);
  showSpectra(plot, edited.spectra, true);
  scroll(past, COLOURS.removed, { fill: 0.6 }, before);
  scroll(past, COLOURS.kept, { fill: 1 }, after);
  const taken = (/** @type {Telemetry} */ now) => Math.max(0, before(now) - after(now));
  const voice = (/** @type {Telemetry} */ now) => `${Math.round(100 * edited.gauge(now, "voice"))}%`;
  const figures = [decibels(edited, tr("Taken out"), taken, { colour: COLOURS.removed, decimals: 0 })];
  figures.push(figure(tr("Voice"), (now) => [isHeard(edited, now) ? voice(now) : "", ""]));
  return { plots: [plot, past], figures };
}

/** @param {Edited} edited @returns {View} */
export function loudness(edited) {
  const targetLufs = () => edited.value("target_lufs");
  const momentary = (/** @type {"before" | "after"} */ side) => (/** @type {Telemetry} */ now) =>
    edited.analysis(now)?.[side].loudness.momentary_lufs ?? SILENCE_DB;
  const plot = new Plot(tr("Loudness"), AXES.time, AXES.loudness, [
    ...beforeAndAfter(),
    [tr("Target, LUFS"), COLOURS.target],
  ]);
  scroll(plot, COLOURS.before, { width: 1.2, fill: 0.35, fades: true }, momentary("before"));
  scroll(plot, COLOURS.after, { width: 2, fill: 0.5, fades: true }, momentary("after"));
  const target = plot.trace(COLOURS.target, { width: 1.5 });
  const handles = new Handles(edited, plot, [
    {
      label: tr("{name} handle", { name: tr("Target") }),
      colour: COLOURS.target,
      place: () => [-HISTORY_S / 12, targetLufs()],
      moved: (_, lufs) => ({ target_lufs: Math.round(2 * lufs) / 2 }),
    },
  ]);
  edited.follow(plot.element, () => {
    target.show(levelLine(plot, targetLufs()));
    handles.place();
  });
  const figures = [
    figure(tr("Loudness"), (now) => loudnessWords(edited.analysis(now)?.after.loudness, targetLufs())),
    figure(tr("True peak"), (now) => truePeakWords(edited.analysis(now)?.after.loudness)),
    decibels(edited, tr("Gain"), (now) => edited.gauge(now, "gain_db"), { signed: true }),
  ];
  return { plots: [plot], figures };
}
