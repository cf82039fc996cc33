// An on-off switch.

import { bind } from "../core/bind.js";
import { div } from "../core/dom.js";
import { actionButton } from "./buttons.js";

/** @import { Actions, AppState } from "../core/state.js" */

/**
 * A press sends the opposite of what is shown. `label` is for screen readers.
 * @template {keyof Actions} A
 * @param {string} label @param {A} action @param {(state: AppState) => boolean} isOn
 * @param {(on: boolean, state: AppState) => Actions[A]} params
 */
export function switchButton(label, action, isOn, params) {
  const look = { class: "switch", role: "switch", "aria-label": label };
  /** @type {HTMLButtonElement} */
  const control = actionButton(div("track"), action, (state) => params(control.ariaChecked !== "true", state), look);
  return bind(control, isOn, (on) => control.setAttribute("aria-checked", String(on)));
}
