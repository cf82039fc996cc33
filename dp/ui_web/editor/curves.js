// The curves that editors draw, mirroring dp/effects/editors/curves.py.

/** @import { Band, Transfer } from "../core/editors.js" */
/** @typedef {(name: string) => number} ValueOf */

const DEEPEST_GAIN = 1e-6;

/** @param {number} hz @param {number} rate */
const warped = (hz, rate) => Math.tan(Math.PI * Math.min(hz / rate, 0.49));

/**
 * Returns a band's gain in dB at each frequency. `band` comes from `withShape`.
 * Every shape is (high s^2 + middle k s + low) / (s^2 + k s + 1), with s scaled by `g`.
 * @param {Band} band @param {ValueOf} value @param {number[]} frequencies @param {number} rate
 */
export function bandResponseDb(band, value, frequencies, rate) {
  const gain = band.db ? 10 ** (value(band.db) / 20) : 1;
  const [centre, damping, root] = [warped(value(band.hz), rate), band.q ? 1 / value(band.q) : Math.SQRT2, gain ** 0.5];
  const [g = centre, k = damping, low = 1, middle = 1, high = 1] =
    {
      peak: [centre, damping / root, 1, gain, 1],
      low_shelf: [centre / root ** 0.5, damping, gain, root, 1],
      high_shelf: [centre * root ** 0.5, damping, 1, root, gain],
      high_pass: [centre, damping, 0, 0, 1],
      low_pass: [centre, damping, 1, 0, 0],
      band_pass: [centre, damping, 0, 1, 0],
      notch: [centre, damping, 1, 0, 1],
      low_pass_6: [centre, 2, 1, 0.5, 0],
      high_pass_6: [centre, 2, 0, 0.5, 1],
    }[band.shape] ?? [];
  return frequencies.map((hz) => {
    const w = warped(hz, rate) / g;
    const magnitude = Math.hypot(low - high * w * w, middle * k * w) / Math.hypot(1 - w * w, k * w);
    return 20 * Math.log10(Math.max(DEEPEST_GAIN, magnitude));
  });
}

/** @param {string | number} term @param {ValueOf} value */
const resolved = (term, value) => (typeof term === "string" ? value(term) : term);

/** The level that a steady input comes out at. @param {Transfer} transfer @param {ValueOf} value @param {number} input */
export function outputDb(transfer, value, input) {
  const threshold = value(transfer.threshold);
  const [gain, most] = [resolved(transfer.gain_db, value), resolved(transfer.range_db, value)];
  if (transfer.law === "limit") return Math.min(input + gain, threshold);
  if (transfer.law === "gate") return input >= threshold ? input : input - most;
  const [over, knee] = [input - threshold, resolved(transfer.knee_db, value)];
  const intoKnee = Math.max(over + knee / 2, 0);
  const excess = intoKnee < knee ? intoKnee ** 2 / (2 * knee) : Math.max(over, 0);
  return input - Math.min(excess * (1 - 1 / resolved(transfer.ratio, value)), most) + gain;
}

/** The input level at which the effect starts to act. @param {Transfer} transfer @param {ValueOf} value */
export const thresholdInputDb = (transfer, value) =>
  value(transfer.threshold) - (transfer.law === "limit" ? resolved(transfer.gain_db, value) : 0);
