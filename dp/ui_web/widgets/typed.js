// Lets the value of a fader or a knob be typed, or reset.

import { bind } from "../core/bind.js";
import { div, h } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { button, needs } from "./buttons.js";
import { toast } from "./dialogs.js";
import { fader } from "./fader.js";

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

/** @type {Record<string, number>} */
const MULTIPLES = { k: 1000, khz: 1000, hz: 1, s: 1, ms: 0.001 };

/** Parses like dp/state/quantities.py, or gives NaN. @param {string} text @param {string} unit */
function parseQuantity(text, unit) {
  const plain = text
    .toLowerCase()
    .replace(/([1-9]0*),(?=\d{3}(?!\d))/g, "$1")
    .replace(",", ".")
    .replace("\u2212", "-");
  const [, digits, given = ""] = /^\s*([-+]?(?:\d+\.?\d*|\.\d+|inf))\s*(\D*?|: ?1)\s*$/.exec(plain) ?? [];
  const number = Number(digits?.replace("inf", String(Number.POSITIVE_INFINITY)));
  const multiple = MULTIPLES[given];
  return typeof multiple === "number" ? (number * multiple) / (MULTIPLES[unit.toLowerCase()] ?? 1) : number;
}

/** L 30 and -30 are both 30% to the left, and C is the centre. @param {string} text */
function parsePan(text) {
  const plain = text.trim().toLowerCase();
  if (["c", "centre", "center"].includes(plain)) return 0;
  const percent = parseQuantity(plain.replace(/^l\s*/, "-").replace(/^r\s*/, ""), "");
  return percent / (plain.endsWith("l") ? -100 : 100);
}

/**
 * A fader whose value is typed in its scale's unit. A value out of range is clamped.
 * @template {keyof Actions} A
 * @param {Parameters<typeof fader<A>>[0] & { scale: { name?: string, unit?: string, default: number } }} options
 */
export function typeableFader(options) {
  const { scale, value, action, params } = options;
  const isPan = scale.name === "pan";
  /** @param {number} to */
  const send = (to) => session.act(action, params(Math.min(scale.maximum, Math.max(scale.minimum, to)), session.state));
  /** @param {string} answer */
  async function typed(answer) {
    const to = isPan ? parsePan(answer) : parseQuantity(answer, scale.unit ?? "");
    if (!Number.isNaN(to)) await send(to);
    else toast(isPan ? tr("Type a side and a percentage, such as L 30.") : tr("Type a number."), "warning");
  }
  return typeable(fader(options), {
    action,
    typed,
    reset: () => send(scale.default),
    isDefault: (state) => value(state) === scale.default,
  });
}
