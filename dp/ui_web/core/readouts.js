// Formats parameter values, like dp/effects/editors/readouts.py.

import { bandName, bandParameters, isHidden, withShape } from "./bands.js";
import { BANDS, CATEGORIES } from "./editors.js";
import { labelOf, parametersOf, settingOf, statusOf } from "./effects.js";
import { tr } from "./language.js";

/** @import { AppState, Effect, Parameter } from "./state.js" */
/** @import { Band, Description } from "./editors.js" */

const MOST_SUMMARISED = 3;

/** @param {string} kind @returns {Description} */
export const descriptionOf = (kind) =>
  Object.values(CATEGORIES).find((kinds) => Object.hasOwn(kinds, kind))?.[kind] ?? { icon: "plug", line: tr("Plugin") };

/** @param {number} value */
function digits(value) {
  const size = Math.abs(value);
  const scale = size >= 100 ? 1 : size >= 2 ? 10 : 100;
  return (Math.sign(value) * Math.round(size * scale)) / scale;
}

/** @param {Parameter} parameter @param {number} value */
export function quantity({ unit, choices, minimum }, value) {
  if (choices.length) return tr(choices[Math.round(value)] ?? "");
  if (unit === "Hz" && value >= 1000) return `${Math.round(value / 10) / 100} kHz`;
  const number = digits(/^(dB|LU)/.test(unit) ? Math.round(value * 10) / 10 : value);
  const sign = unit === "dB" && minimum < 0 && number > 0 ? "+" : "";
  return `${sign}${number}${["", "%", ":1", "x"].includes(unit) ? "" : " "}${tr(unit)}`;
}

/** @param {Parameter} parameter */
export const isSwitch = ({ choices }) => choices.join() === "Off,On";

/**
 * A value as text. Prefers a plugin's own text, unless that is a bare number for a choice.
 * @param {AppState} state @param {number} id @param {Parameter} parameter @param {number} value
 */
export function readout(state, id, parameter, value) {
  const texts = statusOf(state, id)?.texts ?? {};
  const text = Object.hasOwn(texts, parameter.name) ? texts[parameter.name] : undefined;
  return text === undefined || (parameter.choices.length && /^[-0-9.]*$/.test(text))
    ? quantity(parameter, value)
    : text;
}

/** Names that a user or a plugin chose are not translated. @param {AppState} state @param {Effect} effect */
export const nameOf = (state, effect) =>
  effect.name || effect.plugin ? labelOf(state, effect) : tr(labelOf(state, effect));

/** @param {Effect | undefined} effect @param {Parameter} parameter */
export const parameterLabel = (effect, { label }) => (effect?.plugin ? label : tr(label));

/** Lists an effect's changed settings, or else says what it is for. @param {AppState} state @param {Effect} effect */
export function summary(state, effect) {
  const parameters = parametersOf(state, effect);
  const changed = parameters.filter((each) => Math.abs(settingOf(effect, each) - each.default) > 1e-6);
  const named = (/** @type {string} */ name) => /** @type {Parameter} */ (parameters.find((p) => p.name === name));
  const words = (/** @type {Parameter} */ each) => readout(state, effect.id, each, settingOf(effect, each));
  /** @param {Band} band */
  const bandWords = (band) =>
    band.db
      ? tr("{gain} at {frequency}", { gain: words(named(band.db)), frequency: words(named(band.hz)) })
      : `${bandName(band)} ${words(named(band.shape === "off" ? band.switch : band.hz))}`;
  const bands = BANDS[effect.kind] ?? [];
  const inBands = new Set(bands.flatMap(bandParameters));
  const parts = [
    ...bands
      .filter((band) => changed.some(({ name }) => bandParameters(band).includes(name)))
      .map((band) => withShape(band, (name) => settingOf(effect, named(name))))
      .filter((band) => !isHidden(band))
      .map(bandWords),
    ...changed.filter(({ name }) => !inBands.has(name)).map((each) => `${parameterLabel(effect, each)} ${words(each)}`),
  ];
  const hidden = parts.splice(MOST_SUMMARISED).length;
  if (hidden) parts.push(tr("{count} more", { count: hidden }));
  return parts.join(" · ") || tr(descriptionOf(effect.kind).line);
}
