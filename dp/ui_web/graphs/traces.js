// Turns readings into the points of a trace: a spectrum that falls gently, and a history that scrolls.

import { measure } from "../core/bind.js";
import {
  AXES,
  COLOURS,
  HISTORY_S,
  HISTORY_STEP_S,
  SILENCE_DB,
  SPECTRUM_FALL_DB_PER_S,
  SPECTRUM_HZ,
  SPECTRUM_TILT_DB_PER_OCTAVE,
} from "../core/editors.js";
import { shareOf } from "./plot.js";

/** @import { Axis } from "../core/editors.js" */
/** @import { Telemetry } from "../core/state.js" */
/** @import { Plot, Point } from "./plot.js" */

const seconds = () => performance.now() / 1000;

/** Smooths a curve by Chaikin's corner cutting. @param {number[]} values */
const rounded = (values) =>
  values.flatMap((value, n) => [values[n - 1], values[n + 1]].map((near = value) => 0.75 * value + 0.25 * near));

const ACROSS = rounded([0, ...SPECTRUM_HZ.map((hz) => shareOf(AXES.frequency, hz * 2 ** (1 / 12)))]);
const TILTS = SPECTRUM_HZ.map((hz) => SPECTRUM_TILT_DB_PER_OCTAVE * Math.log2(hz / 1000));
const STEPS = Math.round(HISTORY_S / HISTORY_STEP_S);

function fallingSpectrum() {
  /** @type {number[]} */
  let heights = [];
  let at = 0;
  /** @param {number[]} bands @returns {Point[]} */
  return (bands) => {
    const fall = (SPECTRUM_FALL_DB_PER_S * (seconds() - at)) / (AXES.spectrum.high - AXES.spectrum.low);
    const height = (/** @type {number} */ db, /** @type {number} */ n) =>
      Math.max((heights[n] ?? 0) - fall, db > SILENCE_DB ? shareOf(AXES.spectrum, db + (TILTS[n] ?? 0)) : 0);
    at = seconds();
    // Clear at once in silence, since readings may stop.
    heights = Math.max(...bands) > SILENCE_DB ? bands.map(height) : [];
    return heights.length ? rounded([0, ...heights]).map((y, n) => [ACROSS[n] ?? 1, y]) : [];
  };
}

/**
 * Plots before and after spectra. `removed` highlights the gap between them.
 * @param {Plot} plot @param {(telemetry: Telemetry) => [number[], number[]]} select
 */
export function showSpectra(plot, select, removed = false) {
  const before = plot.trace(removed ? COLOURS.removed : COLOURS.before, { fill: removed ? 0.6 : 0.4, fades: !removed });
  const after = plot.trace(COLOURS.after, { width: 1.3, fill: 0.4, fades: true });
  const [fallingBefore, fallingAfter] = [fallingSpectrum(), fallingSpectrum()];
  measure(plot.element, (telemetry) => {
    const spectra = select(telemetry);
    const [upper, lower] = [fallingBefore(spectra[0]), fallingAfter(spectra[1])];
    const overLower = () => upper.map(([x, y], n) => /** @type {Point} */ ([x, Math.max(y, lower[n]?.[1] ?? 0)]));
    if (removed && lower.length) before.show(overLower(), lower);
    else before.show(upper);
    after.show(lower);
  });
}

/** Returns a function that takes a reading and gives the recent peaks as points. @param {Axis} axis */
export function history(axis) {
  /** @type {number[]} */
  let heights = Array(STEPS + 1).fill(0);
  let latest = 0;
  /** @param {number} reading @returns {Point[]} */
  return (reading) => {
    const [step, height, last] = [Math.floor(seconds() / HISTORY_STEP_S), shareOf(axis, reading), heights[STEPS] ?? 0];
    if (step === latest) heights[STEPS] = Math.max(last, height);
    else heights = [...heights, ...Array(Math.min(STEPS, step - latest - 1)).fill(last), height].slice(-STEPS - 1);
    latest = step;
    return heights.map((y, n) => [n / STEPS, y]);
  };
}
