// A control for each kind of parameter: a knob or a fader for a number, a switch, or a few choices.

import { rebuilt, text } from "../core/bind.js";
import { div, h } from "../core/dom.js";
import { effectOf, parametersOf, placeOf, settingOf, toPosition } from "../core/effects.js";
import { tr } from "../core/language.js";
import { isSwitch, parameterLabel, readout } from "../core/readouts.js";
import { session } from "../core/session.js";
import { segments } from "../widgets/buttons.js";
import { searchable } from "../widgets/dialogs.js";
import { fader } from "../widgets/fader.js";
import { switchButton } from "../widgets/switch.js";
import { typeable } from "../widgets/typed.js";

/** @import { AppState, Parameter } from "../core/state.js" */

const KNOB_TRAVEL_PX = 200;

/** @param {number} track @param {number} id @param {Parameter} parameter */
const access = (track, id, parameter) => ({
  label: parameterLabel(effectOf(session.state, track, id), parameter),
  value: (/** @type {AppState} */ state) => settingOf(effectOf(state, track, id), parameter),
  /** @param {number} value @param {AppState} state */
  params: (value, state) => ({ ...placeOf(state, track, id), name: parameter.name, value }),
});

/**
 * @param {number} track @param {number} id @param {Parameter} parameter
 * @param {{ look?: string, vertical?: boolean, caption?: string, travel?: number }} [style]
 */
function slider(track, id, parameter, style) {
  const { label, value, params } = access(track, id, parameter);
  const display = (/** @type {number} */ now, /** @type {AppState} */ state) => readout(state, id, parameter, now);
  return typeable(fader({ label, scale: parameter, value, display, action: "set_parameter", params, ...style }), {
    action: "set_parameter",
    typed: (text) =>
      session.act("type_parameter", { ...placeOf(session.state, track, id), name: parameter.name, text }),
    reset: () => session.act("set_parameter", params(parameter.default, session.state)),
    isDefault: (state) => value(state) === parameter.default,
  });
}

/** @param {number} track @param {number} id @param {Parameter} parameter @param {string} [caption] */
export function knob(track, id, parameter, caption) {
  const element = slider(track, id, parameter, { look: "dial", vertical: true, caption, travel: KNOB_TRAVEL_PX });
  const isBipolar = parameter.minimum < 0 && parameter.maximum > 0;
  element.style.setProperty("--origin", String(isBipolar ? toPosition(parameter, 0) : 0));
  return element;
}

/** @param {number} track @param {number} id @param {Parameter} parameter */
export function control(track, id, parameter) {
  const { label, value, params } = access(track, id, parameter);
  if (isSwitch(parameter)) {
    /** A plugin's own name for the switch's position, or "" if that is just On or Off. @param {AppState} state */
    const detail = (state) => {
      const words = readout(state, id, parameter, value(state));
      return ["on", "off", tr("On"), tr("Off")].some((usual) => usual.toLowerCase() === words.toLowerCase())
        ? ""
        : words;
    };
    const element = switchButton(
      label,
      "set_parameter",
      (state) => value(state) >= 0.5,
      (on, state) => params(Number(on), state),
    );
    element.prepend(h("span", {}, label), text(detail, "note"));
    return element;
  }
  /** @type {[string, number][]} */
  const choices = parameter.choices.map((choice, number) => [tr(choice), number]);
  return choices.length ? segments(label, "set_parameter", choices, value, params) : slider(track, id, parameter);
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
      tr("Search parameters"),
      all,
      ({ label }) => label,
      (parameter) => control(track, id, parameter),
    ),
  ]);
}
