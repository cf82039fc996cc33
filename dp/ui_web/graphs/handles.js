// Handles on a plot that set an effect's parameters: by dragging, the wheel, a pinch or the arrow keys.

import { h } from "../core/dom.js";
import { WHEEL_STEP } from "../core/editors.js";
import { coloured, placed, valueAt } from "./plot.js";

/** @import { Edited, Values } from "../editor/edited.js" */
/** @import { Plot, Point } from "./plot.js" */
/**
 * @typedef {object} Handle
 * @property {string} label
 * @property {string} colour
 * @property {() => [number, number]} place Returns the handle's x and y.
 * @property {(x: number, y: number) => Values} moved Returns the parameter values for a new x and y.
 * @property {string} [width] The parameter that the wheel and a pinch scale.
 * @property {string} [mark]
 */

const REACH_PX = 30;
const SLOP_PX = 3;
const NOTCH_PX = 100;
/** @type {Record<string, Point>} */
const KEY_STEPS = { ArrowLeft: [-0.01, 0], ArrowRight: [0.01, 0], ArrowDown: [0, -1 / 72], ArrowUp: [0, 1 / 72] };

/** The handles of one plot. Dragging is relative, so a tap selects a handle without moving it. */
export class Handles {
  chosen = 0;
  onChosen = () => {};
  /** @type {(x: number, y: number) => void} Called for a double click that is not on a handle. */
  onDoubleClick = () => {};
  /** @type {Handle[]} */
  #handles = [];
  /** @type {HTMLElement[]} */
  #elements = [];
  /** @type {Map<number, PointerEvent>} Each finger's latest event. */
  #fingers = new Map();
  /** @type {{ from: PointerEvent, start: Point, moving: boolean } | null} */
  #drag = null;
  /** @type {{ spread: number, width: number } | null} */
  #pinch = null;

  /** @param {Edited} edited @param {Plot} plot @param {Handle[]} handles */
  constructor(edited, plot, handles) {
    this.edited = edited;
    this.plot = plot;
    const { element } = plot;
    element.classList.add("handled");
    element.addEventListener("pointerdown", (event) => this.#press(event));
    element.addEventListener("pointermove", (event) => this.#move(event));
    element.addEventListener("lostpointercapture", (event) => event.target === element && this.#lift(event));
    element.addEventListener("dblclick", (event) => (this.#chooseAt(event) ? this.#reset() : this.#doubleClick(event)));
    element.addEventListener("wheel", (event) => this.#turn(event), { passive: false });
    this.set(handles);
  }

  /** @param {Handle[]} handles */
  set(handles) {
    for (const old of this.#elements) old.remove();
    this.#handles = handles;
    this.#elements = handles.map(({ label, colour, mark }, number) => {
      const onkeydown = (/** @type {KeyboardEvent} */ event) => this.#key(event);
      const props = { class: "handle", role: "button", tabindex: 0, "aria-label": label, onkeydown };
      return coloured(
        h("div", { ...props, onfocus: () => this.#drag || this.choose(number) }, h("span", {}, mark)),
        colour,
      );
    });
    this.plot.area.append(...this.#elements);
    this.place();
  }

  place() {
    this.#elements.forEach((element, number) => {
      placed(element, this.#shares(number)).ariaPressed = String(number === this.chosen);
    });
  }

  /** @param {number} number */
  choose(number) {
    if (number === this.chosen) return;
    this.chosen = number;
    this.place();
    this.onChosen();
  }

  get #width() {
    return this.#handles[this.chosen]?.width;
  }

  /** @param {number} number */
  #shares(number) {
    return this.plot.shares(...(this.#handles[number]?.place() ?? [0, 0]));
  }

  /** Selects the handle nearest the pointer. Returns false if none is within reach. @param {MouseEvent} event */
  #chooseAt({ clientX, clientY }) {
    const distances = this.#elements.map((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
    });
    const nearest = Math.min(...distances);
    if (nearest < REACH_PX) this.choose(distances.indexOf(nearest));
    return nearest < REACH_PX;
  }

  /** @param {Point} start @param {number} across @param {number} up */
  #shift([x, y], across, up) {
    const { xAxis, yAxis } = this.plot;
    this.edited.set(this.#handles[this.chosen]?.moved(valueAt(xAxis, x + across), valueAt(yAxis, y + up)) ?? {});
  }

  #reset() {
    const handle = this.#handles[this.chosen];
    if (handle)
      this.edited.reset(...Object.keys(handle.moved(...handle.place())), ...(this.#width ? [this.#width] : []));
  }

  /** @param {MouseEvent} event */
  #doubleClick({ clientX, clientY }) {
    const { left, bottom, width, height } = this.plot.area.getBoundingClientRect();
    this.onDoubleClick(
      valueAt(this.plot.xAxis, (clientX - left) / width),
      valueAt(this.plot.yAxis, (bottom - clientY) / height),
    );
  }

  #spread() {
    const [a, b] = this.#fingers.values();
    return Math.max(REACH_PX, a && b ? Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) : 0);
  }

  /** @param {PointerEvent} event */
  #press(event) {
    if (event.button || this.#fingers.size > 1) return;
    this.plot.element.setPointerCapture(event.pointerId);
    const isFirst = this.#fingers.set(event.pointerId, event).size === 1;
    this.#drag =
      isFirst && this.#chooseAt(event) ? { from: event, start: this.#shares(this.chosen), moving: false } : null;
    this.#pinch = !isFirst && this.#width ? { spread: this.#spread(), width: this.edited.value(this.#width) } : null;
  }

  /** @param {PointerEvent} event */
  #move(event) {
    if (!this.#fingers.has(event.pointerId)) return;
    this.#fingers.set(event.pointerId, event);
    // Spreading the fingers widens a band, which lowers its Q.
    if (this.#pinch && this.#width)
      this.edited.set({ [this.#width]: (this.#pinch.width * this.#pinch.spread) / this.#spread() });
    if (!this.#drag) return;
    const [across, up] = [event.clientX - this.#drag.from.clientX, this.#drag.from.clientY - event.clientY];
    const { clientWidth, clientHeight } = this.plot.area;
    this.#drag.moving ||= Math.hypot(across, up) > SLOP_PX;
    if (this.#drag.moving) this.#shift(this.#drag.start, across / clientWidth, up / clientHeight);
  }

  /** @param {PointerEvent} event */
  #lift({ pointerId }) {
    this.#fingers.delete(pointerId);
    this.#drag = this.#pinch = null;
  }

  /** Over a handle, the wheel scales its `width` parameter. Elsewhere it scrolls the page. @param {WheelEvent} event */
  #turn(event) {
    if (!(this.#drag || this.#chooseAt(event)) || !this.#width) return;
    event.preventDefault();
    const notches = Math.max(-1, Math.min(1, event.deltaMode ? event.deltaY : event.deltaY / NOTCH_PX));
    this.edited.set({ [this.#width]: this.edited.value(this.#width) * WHEEL_STEP ** -notches });
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const step = KEY_STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    this.#shift(this.#shares(this.chosen), ...step);
  }
}
