// The knob, slider and button of PAG templates.

/** @import { Model } from "./model.js" */
/** @typedef {{ model: Model, place: number, label: string, steps: number[] }} Context The enclosing PAGParameter. */
/** @typedef {Record<string, string>} Attributes */

const SLOP_PX = 3;
const KNOB_TRAVEL_PX = 150;
const SHORTEST_TRAVEL_PX = 40;
/** @type {Record<string, number>} */
const KEY_STEPS = {
  ArrowUp: 1,
  ArrowRight: 1,
  ArrowDown: -1,
  ArrowLeft: -1,
  PageUp: 10,
  PageDown: -10,
  Home: -1e6,
  End: 1e6,
};

/** @param {string | undefined} attribute @param {number} usual */
const pixels = (attribute, usual) => (attribute ? Number.parseFloat(attribute) : usual);

/** @param {number[]} steps @param {number} value */
const nearest = (steps, value) =>
  steps.reduce((best, step) => (Math.abs(step - value) < Math.abs(best - value) ? step : best), steps[0] ?? value);

/**
 * @template {"span" | "button"} K
 * @param {K} tag @param {string} look @param {Attributes} attributes @param {number} width @param {number} height
 * @param {string[]} parts
 */
function control(tag, look, attributes, width, height, parts = []) {
  const element = document.createElement(tag);
  element.className = `pag-control ${look}`;
  element.classList.toggle("pag-inverted", attributes.inverted === "1");
  Object.assign(element.style, { width: `${width}px`, height: `${height}px` });
  element.style.setProperty("--accent", attributes["color-accent"] ?? null);
  element.style.setProperty("--fill", attributes["color-fill"] ?? null);
  element.append(...parts.map((part) => Object.assign(document.createElement("span"), { className: `pag-${part}` })));
  return element;
}

/**
 * Makes the element a slider for its parameter. Drags are relative, so a stray tap changes nothing.
 * @param {HTMLElement} element @param {Context} context @param {boolean} inverted
 * @param {(event: PointerEvent) => number} along The pointer's position, scaled so that 1 is the control's full range.
 */
function slide(element, { model, place, label, steps }, inverted, along) {
  const rising = [...new Set(steps)].sort((a, b) => a - b);
  /** @type {{ pointer: number, start: PointerEvent, value: number, moving: boolean } | null} */
  let drag = null;
  const moveTo = (/** @type {number} */ value) => model.set(place, nearest(rising, Number(value.toFixed(6))));

  element.tabIndex = 0;
  element.setAttribute("role", "slider");
  element.setAttribute("aria-label", label);
  element.setAttribute("aria-valuemin", "0");
  element.setAttribute("aria-valuemax", "1");
  element.addEventListener("pointerdown", (event) => {
    if (drag || event.button) return;
    drag = { pointer: event.pointerId, start: event, value: model.value(place), moving: false };
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    if (drag?.pointer !== event.pointerId) return;
    drag.moving ||= Math.hypot(event.clientX - drag.start.clientX, event.clientY - drag.start.clientY) > SLOP_PX;
    if (drag.moving) moveTo(drag.value + (along(event) - along(drag.start)) * (inverted ? -1 : 1));
  });
  element.addEventListener("lostpointercapture", (event) => {
    if (drag?.pointer === event.pointerId) drag = null;
  });
  element.addEventListener("dblclick", () => moveTo(model.start.defaults[place] ?? 0));
  element.addEventListener("keydown", (event) => {
    const by = KEY_STEPS[event.key];
    if (!by) return;
    event.preventDefault();
    const value = model.value(place);
    const step = Math.min(rising.length - 1, Math.max(0, rising.indexOf(nearest(rising, value)) + by));
    moveTo(rising[step] ?? value + by / 100);
  });
  model.watch(place, () => {
    element.style.setProperty("--value", String(model.value(place)));
    element.setAttribute("aria-valuenow", String(model.value(place)));
    element.setAttribute("aria-valuetext", model.facts.texts[place] ?? "");
    element.setAttribute("aria-disabled", String(!model.canSet(place)));
  });
  return element;
}

/** @param {Attributes} attributes @param {Context} context */
export function rotarySlider(attributes, context) {
  const size = pixels(attributes.size, 50);
  const element = control("span", "pag-rotary", attributes, size, size, ["arc", "pointer"]);
  return slide(element, context, attributes.inverted === "1", (at) => (at.clientX - at.clientY) / KNOB_TRAVEL_PX);
}

/** @param {Attributes} attributes @param {Context} context */
export function linearSlider(attributes, context) {
  const [width, height] = [pixels(attributes.width, 150), pixels(attributes.height, 44)];
  const parts = attributes.valueBar === "0" ? ["thumb"] : ["bar", "thumb"];
  const element = control("span", "pag-linear", attributes, width, height, parts);
  const travel = Math.max(SHORTEST_TRAVEL_PX, width, height);
  element.setAttribute("aria-orientation", width < height ? "vertical" : "horizontal");
  return slide(
    element,
    context,
    attributes.inverted === "1",
    (at) => (width < height ? -at.clientY : at.clientX) / travel,
  );
}

/**
 * A button that moves its parameter to the next step. It is lit at every step but the lowest, unless inverted.
 * @param {Attributes} attributes @param {Context} context
 */
export function pagButton(attributes, { model, place, label, steps }) {
  const element = control(
    "button",
    "pag-button",
    attributes,
    pixels(attributes.width, 64),
    pixels(attributes.height, 44),
  );
  const stops = steps.length ? [...new Set(steps)] : [0, 1];
  const lowest = Math.min(...stops);
  const stop = () => nearest(stops, model.value(place));
  const { text = "" } = attributes;
  element.type = "button";
  element.textContent = text;
  element.setAttribute("aria-label", text && text !== label ? `${label}: ${text}` : label);
  element.addEventListener("click", () => model.set(place, stops[(stops.indexOf(stop()) + 1) % stops.length] ?? 0));
  model.watch(place, () => {
    element.setAttribute("aria-pressed", String((stop() !== lowest) !== (attributes.inverted === "1")));
    element.setAttribute("aria-description", model.facts.texts[place] ?? "");
    element.disabled = !model.canSet(place);
  });
  return element;
}
