// A fader that follows the finger at once, and shows dp's value again when dp has answered.

import { bind } from "../core/bind.js";
import { div, fill, h } from "../core/dom.js";
import { fromPosition, toPosition } from "../core/effects.js";
import { session } from "../core/session.js";

/** @import { Actions, AppState } from "../core/state.js" */
/** @import { Scale } from "../core/effects.js" */

const SLOP_PX = 4;
/** @type {Record<string, number>} */
const KEY_STEPS = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 };
/** @type {Record<string, number>} */
const KEY_ENDS = { Home: 0, End: 1 };

/**
 * Sends the latest value, with one request under way at a time, so that a slow link never builds a queue.
 * @template T
 * @param {(value: T) => Promise<unknown>} send @param {() => void} settled
 */
export function latestOnly(send, settled) {
  /** @type {T | null} */
  let next = null;
  const sender = {
    busy: false,
    /** @param {T} value */
    async push(value) {
      next = value;
      if (sender.busy) return;
      sender.busy = true;
      while (next !== null) {
        const sending = next;
        next = null;
        await send(sending);
      }
      sender.busy = false;
      settled();
    },
  };
  return sender;
}

/**
 * Makes a fader. Drags are relative, so a stray tap changes nothing. A double click restores `scale.default`.
 * Its style gets `--position`, from 0 to 1.
 * @template {keyof Actions} A
 * @param {object} options
 * @param {string} options.label
 * @param {Scale} options.scale
 * @param {(state: AppState) => number} options.value
 * @param {(value: number, state: AppState) => string} options.display
 * @param {A} options.action
 * @param {(value: number, state: AppState) => Actions[A]} options.params
 * @param {boolean} [options.vertical]
 * @param {string} [options.look] A class in place of `fader`.
 * @param {string} [options.caption] Shown in place of the label.
 * @param {number} [options.travel] The least distance from end to end, in pixels.
 */
export function fader({ label, scale, value, display, action, params, ...style }) {
  const { vertical = false, look = "fader", caption = label, travel = 120 } = style;
  const reading = h("span", { class: "reading" });
  const element = h(
    "div",
    {
      class: look,
      role: "slider",
      tabindex: 0,
      "aria-label": label,
      "aria-orientation": vertical ? "vertical" : "horizontal",
      "aria-valuemin": scale.minimum,
      "aria-valuemax": scale.maximum,
    },
    div("level"),
    h("span", { class: "label" }, caption),
    reading,
  );
  let shown = 0;
  /** @type {{ pointer: number, from: number, position: number, length: number, moving: boolean } | null} */
  let drag = null;

  /** @param {number} now */
  function show(now) {
    shown = now;
    const words = display(now, session.state);
    element.style.setProperty("--position", String(toPosition(scale, now)));
    element.setAttribute("aria-valuenow", String(now));
    element.setAttribute("aria-valuetext", words);
    fill(reading, words);
  }
  const reconcile = () => show(drag?.moving || sender.busy ? shown : value(session.state));
  const sender = latestOnly((/** @type {number} */ now) => session.act(action, params(now, session.state)), reconcile);

  /** @param {number} now */
  function set(now) {
    if (!session.can(action) || now === shown) return;
    show(now);
    sender.push(now);
  }
  const moveTo = (/** @type {number} */ to) => set(fromPosition(scale, Math.min(1, Math.max(0, to))));
  const along = (/** @type {PointerEvent} */ event) => (vertical ? -event.clientY : event.clientX);

  element.addEventListener("pointerdown", (event) => {
    if (drag || event.button) return;
    const length = Math.max(travel, vertical ? element.clientHeight : element.clientWidth);
    drag = { pointer: event.pointerId, from: along(event), position: toPosition(scale, shown), length, moving: false };
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    if (drag?.pointer !== event.pointerId) return;
    // Touch gets more slop: a finger that starts to scroll the page also drifts along the fader.
    drag.moving ||= Math.abs(along(event) - drag.from) > SLOP_PX * (event.pointerType === "touch" ? 3 : 1);
    if (drag.moving) moveTo(drag.position + (along(event) - drag.from) / drag.length);
  });
  element.addEventListener("lostpointercapture", (event) => {
    if (drag?.pointer === event.pointerId) drag = null;
    reconcile();
  });
  element.addEventListener("dblclick", () => set(scale.default ?? shown));
  element.addEventListener("keydown", (event) => {
    const step = KEY_STEPS[event.key];
    const to = step ? toPosition(scale, shown) + step / 100 : KEY_ENDS[event.key];
    if (to === undefined) return;
    event.preventDefault();
    moveTo(to);
  });

  bind(element, (state) => `${value(state)} ${display(value(state), state)}`, reconcile);
  return bind(
    element,
    () => session.can(action),
    (enabled) => element.setAttribute("aria-disabled", String(!enabled)),
  );
}
