// Buttons that are enabled only while their action could be done.

import { bind, text } from "../core/bind.js";
import { h } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";

/** @import { Actions, AppState } from "../core/state.js" */
/** @import { Child } from "../core/dom.js" */
/** @typedef {{ class?: string, "aria-label"?: string }} Look */

/** Clicks for a tap made while another finger is down, which browsers ignore. @param {PointerEvent} event */
function clickForSecondFinger({ pointerType, isPrimary, clientX, clientY, currentTarget }) {
  const control = /** @type {HTMLElement} */ (currentTarget);
  if (pointerType !== "touch" || isPrimary || !control.contains(document.elementFromPoint(clientX, clientY))) return;
  // Suppress the browser's own click, where it does send one.
  control.addEventListener("touchend", (end) => end.cancelable && end.preventDefault(), { once: true });
  control.click();
}

/** Ignores key repeat, or a held Enter would switch a mute on and off. @param {KeyboardEvent} event */
const ignoreRepeats = (event) => event.repeat && event.key === "Enter" && event.preventDefault();

/** @param {Child} label @param {() => void} onclick @param {Look} [look] */
export const button = (label, onclick, look = {}) =>
  h("button", { type: "button", onclick, onpointerup: clickForSecondFinger, onkeydown: ignoreRepeats, ...look }, label);

/** Goes back, or to `parent` if there is no history, as after a bookmark. @param {() => string} parent */
export function backButton(parent) {
  const canGoBack = () => Reflect.get(window, "navigation")?.canGoBack ?? history.length > 1;
  const leave = () => (canGoBack() ? history.back() : location.replace(parent()));
  return button(icon("arrow-left"), leave, { class: "fixed narrow", "aria-label": tr("Back") });
}

/**
 * @template {HTMLButtonElement | HTMLInputElement | HTMLSelectElement} E
 * @param {keyof Actions} action @param {E} control @param {(state: AppState) => boolean} [also]
 */
export function needs(action, control, also = () => true) {
  return bind(
    control,
    (state) => session.can(action) && also(state),
    (enabled) => {
      control.disabled = !enabled;
    },
  );
}

/**
 * @template {keyof Actions} A
 * @param {Child} label @param {A} action @param {(state: AppState) => Actions[A]} params @param {Look} [look]
 */
export function actionButton(label, action, params, look) {
  return needs(
    action,
    button(label, () => session.act(action, params(session.state)), look),
  );
}

/** @template {HTMLElement} E @param {E} control @param {(state: AppState) => boolean} isOn */
export const lit = (control, isOn) => bind(control, isOn, (on) => control.setAttribute("aria-pressed", String(on)));

/**
 * An on-off button. It sends the opposite of what it shows, so two people pressing at once agree.
 * @template {keyof Actions} A
 * @param {string} label @param {A} action @param {(state: AppState) => boolean} isOn
 * @param {(on: boolean, state: AppState) => Actions[A]} params
 * @param {Look & { words?: [string, string] }} [look] `words` go under the label, for off and for on.
 */
export function toggle(label, action, isOn, params, { words, ...look } = {}) {
  /** @type {HTMLButtonElement} */
  const control = actionButton(label, action, (state) => params(control.ariaPressed !== "true", state), look);
  if (words) control.append(text((state) => words[isOn(state) ? 1 : 0], "detail"));
  return lit(control, isOn);
}

/**
 * A row of buttons, of which one is chosen.
 * @template {keyof Actions} A
 * @template T
 * @param {string} label @param {A} action @param {[string, T][]} choices @param {(state: AppState) => T} chosen
 * @param {(choice: T, state: AppState) => Actions[A]} params
 */
export function segments(label, action, choices, chosen, params) {
  const buttons = choices.map(([name, choice]) =>
    lit(
      actionButton(name, action, (state) => params(choice, state)),
      (state) => chosen(state) === choice,
    ),
  );
  return h(
    "div",
    { class: "segments", role: "group", "aria-label": label },
    h("span", {}, label),
    h("div", {}, ...buttons),
  );
}
