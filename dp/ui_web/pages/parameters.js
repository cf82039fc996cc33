// The generated panel: a control for each parameter of an effect or a plugin.

import { rebuilt } from "../core/bind.js";
import { div } from "../core/dom.js";
import { displayOf, effectOf, parametersOf, placeOf, settingOf } from "../core/effects.js";
import { segments } from "../widgets/buttons.js";
import { searchable } from "../widgets/dialogs.js";
import { fader } from "../widgets/fader.js";

/** @import { AppState, Parameter } from "../core/state.js" */

/** @param {number} track @param {number} id @param {Parameter} parameter */
function control(track, id, parameter) {
  const { name, label, choices } = parameter;
  const value = (/** @type {AppState} */ state) => settingOf(effectOf(state, track, id), parameter);
  /** @param {number} value @param {AppState} state */
  const params = (value, state) => ({ ...placeOf(state, track, id), name, value });
  if (choices.length) {
    return segments(
      label,
      "set_parameter",
      choices.map((choice, number) => [choice, number]),
      value,
      params,
    );
  }
  return fader({
    label,
    scale: parameter,
    value,
    display: (now, state) => displayOf(state, id, parameter, now),
    action: "set_parameter",
    params,
  });
}

/** @param {number} track @param {number} id */
export function generatedPanel(track, id) {
  /** @param {AppState} state */
  const parameters = (state) => {
    const effect = effectOf(state, track, id);
    return effect ? parametersOf(state, effect) : [];
  };
  return rebuilt(div("parameters"), parameters, (all) => [
    searchable(
      "Search parameters",
      all,
      ({ label }) => label,
      (parameter) => control(track, id, parameter),
    ),
  ]);
}
