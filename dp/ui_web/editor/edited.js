// The effect that an editor is open on.

import { bind } from "../core/bind.js";
import { effectOf, parametersOf, placeOf, settingOf } from "../core/effects.js";
import { session } from "../core/session.js";
import { latestOnly } from "../widgets/fader.js";

/** @import { Parameter, Telemetry } from "../core/state.js" */
/** @typedef {Record<string, number>} Values */

const USUAL_RATE = 48000;

/** The effect being edited. Its values include changes that dp has not confirmed, so curves follow a drag at once. */
export class Edited {
  /** @type {Values} */
  #pending = {};
  /** @type {(() => void)[]} */
  #followers = [];
  #sender = latestOnly(
    (/** @type {Values} */ values) =>
      session.act("set_parameters", { ...placeOf(session.state, this.track, this.id), values }),
    () => this.#show({}),
  );

  /** @param {number} track @param {number} id @param {string} kind */
  constructor(track, id, kind) {
    this.track = track;
    this.id = id;
    this.kind = kind;
    const effect = effectOf(session.state, track, id);
    this.parameters = effect ? parametersOf(session.state, effect) : [];
  }

  get rate() {
    return session.state.status.stream?.rate ?? USUAL_RATE;
  }

  /** @param {string} name */
  parameter = (name) => /** @type {Parameter} */ (this.parameters.find((each) => each.name === name));

  /** @param {string} name */
  value = (name) =>
    this.#pending[name] ?? settingOf(effectOf(session.state, this.track, this.id), this.parameter(name));

  /** @param {Telemetry} telemetry */
  analysis = ({ analyses }) => analyses.find(({ effect }) => effect === this.id);

  /** @param {Telemetry} telemetry @returns {[number[], number[]]} */
  spectra = (telemetry) => {
    const analysis = this.analysis(telemetry);
    return [analysis?.before.spectrum ?? [], analysis?.after.spectrum ?? []];
  };

  /** @param {Telemetry} telemetry @param {string} name */
  gauge = ({ effects }, name, otherwise = 0) => effects[this.id]?.[name] ?? otherwise;

  /** Calls `redraw` now, and whenever a value changes. @param {Element} element @param {() => void} redraw */
  follow(element, redraw) {
    this.#followers.push(redraw);
    bind(element, (state) => effectOf(state, this.track, this.id)?.values, redraw);
  }

  /** @param {Values} values */
  set(values) {
    if (!session.can("set_parameters")) return;
    const within = Object.entries(values).map(([name, value]) => {
      const { minimum, maximum } = this.parameter(name);
      return [name, Math.min(maximum, Math.max(minimum, Number(value.toPrecision(3))))];
    });
    this.#show({ ...this.#pending, ...Object.fromEntries(within) });
    this.#sender.push(this.#pending);
  }

  /** @param {...string} names */
  reset(...names) {
    this.set(Object.fromEntries(names.map((name) => [name, this.parameter(name).default])));
  }

  /** @param {Values} pending */
  #show(pending) {
    this.#pending = pending;
    for (const redraw of this.#followers) redraw();
  }
}
