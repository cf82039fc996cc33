// The bands of an equaliser, mirroring dp/effects/editors.

import { SHAPE_LABELS, SHAPES_WITH_GAIN, SHAPES_WITHOUT_Q } from "./editors.js";
import { tr } from "./language.js";

/** @import { Band } from "./editors.js" */

/**
 * Copies an EQ band with its current filter shape. Blanks `db` and `q` if that shape has no gain or Q.
 * @param {Band} band @param {(name: string) => number} value @returns {Band}
 */
export function withShape(band, value) {
  const chosen = band.type ? (Object.keys(SHAPE_LABELS)[value(band.type)] ?? "off") : band.shape;
  const shape = band.switch && !value(band.switch) ? "off" : chosen;
  return {
    ...band,
    shape,
    db: SHAPES_WITH_GAIN.includes(shape) ? band.db : "",
    q: SHAPES_WITHOUT_Q.includes(shape) ? "" : band.q,
  };
}

/** @param {Band} band */
export const isHidden = ({ type, shape }) => Boolean(type) && shape === "off";

/** @param {Band} band */
export const bandParameters = (band) => [band.hz, band.db, band.q, band.switch, band.type].filter(Boolean);

/** @param {Band} band */
export const bandName = ({ label, shape }) => tr(label || (SHAPE_LABELS[shape] ?? ""));
