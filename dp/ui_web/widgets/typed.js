// Lets the value of a fader or a knob be typed, or reset.

import { bind } from "../core/bind.js";
import { div, h } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { button, needs } from "./buttons.js";

/** @import { Actions, AppState } from "../core/state.js" */

/**
 * Gives a slider a field that shows its value, and a Reset button that is there while it is off its default.
 * @param {HTMLElement} slider
 * @param {object} options
 * @param {keyof Actions} options.action
 * @param {(text: string) => Promise<unknown>} options.typed
 * @param {() => unknown} options.reset
 * @param {(state: AppState) => boolean} options.isDefault
 */
export function typeable(slider, { action, typed, reset, isDefault }) {
  const name = slider.ariaLabel ?? "";
  const show = () => {
    field.value = slider.ariaValueText ?? "";
  };
  /** @type {HTMLInputElement} */
  const field = h("input", {
    "aria-label": tr("Type {name}", { name }),
    maxlength: 64,
    autocomplete: "off",
    enterkeyhint: "done",
    onfocus: () => field.select(),
    onchange: () => typed(field.value).then(show),
    onkeydown: (/** @type {KeyboardEvent} */ { key }) => {
      if (key === "Escape") show();
      if (key === "Escape" || key === "Enter") field.blur();
    },
  });
  const follow = new MutationObserver(() => document.activeElement === field || show());
  follow.observe(slider, { attributeFilter: ["aria-valuetext"] });
  // A press on the slider does not take the focus on every touch screen.
  slider.addEventListener("pointerdown", () => field.blur());
  show();
  const resetButton = button(icon("rotate-ccw"), reset, { class: "reset", "aria-label": tr("Reset {name}", { name }) });
  const element = div("typeable", slider, needs(action, field), needs(action, resetButton));
  return bind(element, isDefault, (usual) => element.classList.toggle("changed", !usual));
}
