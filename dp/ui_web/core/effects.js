// Reading effects and their parameters out of the state.

import { tr, trn } from "./language.js";

/** @import { AppState, Effect, Parameter } from "./state.js" */
/** @typedef {Pick<Parameter, "minimum" | "maximum"> & Partial<Parameter>} Scale */

export const MICROPHONE = 1;
export const SLOT_LABELS = ["A", "B", "C", "D", "E", tr("Auto")];
export const AUTO = 5;

/** @param {AppState} state @param {number} slot */
export function slotSummary({ setup }, slot) {
  const { name = "", chain = [] } = setup.slots[slot] ?? {};
  return name || (chain.length ? trn("{count} effect", "{count} effects", chain.length) : tr("empty"));
}

/** @param {AppState} state @param {number} track */
export function chainOf({ setup }, track) {
  if (track !== MICROPHONE) return setup.mixer.tracks.find(({ id }) => id === track)?.chain ?? [];
  return setup.slots[setup.active_slot]?.chain ?? setup.loose_chain;
}

/** @param {AppState} state @param {number} track @param {number} id */
export const effectOf = (state, track, id) => chainOf(state, track).find((effect) => effect.id === id);

/**
 * The parameters that address an effect in an action. A removed effect gets an index that dp refuses.
 * @param {AppState} state @param {number} track @param {number} id
 */
export function placeOf(state, track, id) {
  const index = chainOf(state, track).findIndex((effect) => effect.id === id);
  return { track, index: index < 0 ? 2 ** 31 : index };
}

/** @param {AppState} state @param {number} id */
export const statusOf = (state, id) => state.status.plugins.find((status) => status.id === id);

/** @param {AppState} state @param {Effect} effect */
export const labelOf = (state, effect) =>
  effect.name || effect.plugin?.name || state.catalogue[effect.kind]?.label || effect.kind;

/** @param {AppState} state @param {Effect} effect */
export const parametersOf = (state, effect) =>
  state.catalogue[effect.kind]?.parameters ?? statusOf(state, effect.id)?.parameters ?? [];

/** @param {Effect | undefined} effect @param {Parameter} parameter */
export function settingOf(effect, { name, default: usual }) {
  return effect && Object.hasOwn(effect.values, name) ? Number(effect.values[name]) : usual;
}

/** @param {Scale} scale @param {number} value */
export function toPosition({ minimum, maximum, logarithmic }, value) {
  return logarithmic
    ? Math.log(value / minimum) / Math.log(maximum / minimum)
    : (value - minimum) / (maximum - minimum);
}

/** @param {Scale} scale @param {number} position */
export function fromPosition({ minimum, maximum, logarithmic }, position) {
  const value = logarithmic ? minimum * (maximum / minimum) ** position : minimum + (maximum - minimum) * position;
  return Math.min(maximum, Math.max(minimum, Number(value.toPrecision(6))));
}

/** @param {number} db */
export const signedDb = (db) => `${db >= 0 ? "+" : ""}${db.toFixed(1)} dB`;
