// Axes, and traces on them. The grid is drawn once for each size, and the traces only when one has changed.

import { div, h } from "../core/dom.js";
import { COLOURS } from "../core/editors.js";
import { tr } from "../core/language.js";

/** @import { Axis } from "../core/editors.js" */
/** @typedef {[number, number]} Point Fractions of each axis, from 0 to 1. */
/** @typedef {[string, string][]} Legend Words and their colours. */
/** @typedef {{ width?: number, fill?: number, fades?: boolean }} Pen `fill` is the opacity of the area. */

/** Where `value` lies, from 0 to 1. @param {Axis} axis @param {number} value */
export function shareOf({ low, high, logarithmic }, value) {
  const within = Math.min(high, Math.max(low, value));
  return logarithmic ? Math.log(within / low) / Math.log(high / low) : (within - low) / (high - low);
}

/** @param {Axis} axis @param {number} share */
export const valueAt = ({ low, high, logarithmic }, share) =>
  logarithmic ? low * (high / low) ** share : low + (high - low) * share;

/** @returns {Legend} */
export const beforeAndAfter = () => [
  [tr("Before"), COLOURS.before],
  [tr("After"), COLOURS.after],
];

/** Puts an element at a point of a plot. @template {HTMLElement} E @param {E} element @param {Point} point */
export function placed(element, [x, y]) {
  Object.assign(element.style, { left: `${100 * x}%`, top: `${100 * (1 - y)}%` });
  return element;
}

/** @template {HTMLElement} E @param {E} element @param {string} colour */
export function coloured(element, colour) {
  element.style.setProperty("--colour", colour);
  return element;
}

/** A line, the area between it and a base, or both. */
class Trace {
  /** @type {Point[]} */
  #points = [];
  /** @type {number | Point[]} */
  #base = 0;

  /** @param {string} colour @param {Pen} pen @param {() => void} changed */
  constructor(colour, pen, changed) {
    this.colour = colour;
    this.pen = pen;
    this.changed = changed;
  }

  /** @param {Point[]} points @param {number | Point[]} base Where the fill ends. */
  show(points, base = 0) {
    const same = (/** @type {Point} */ [x, y], /** @type {number} */ n) =>
      x === this.#points[n]?.[0] && y === this.#points[n][1];
    if (base === this.#base && points.length === this.#points.length && points.every(same)) return;
    [this.#points, this.#base] = [points, base];
    this.changed();
  }

  /** @param {CanvasRenderingContext2D} context @param {number} width @param {number} height */
  draw(context, width, height) {
    const [first, last, base] = [this.#points[0], this.#points.at(-1), this.#base];
    if (!first || !last) return;
    const path = (/** @type {number[][]} */ points) => {
      context.beginPath();
      for (const [x = 0, y = 0] of points) context.lineTo(x * width, (1 - y) * height);
    };
    if (this.pen.fill) {
      const fade = context.createLinearGradient(0, height / 2, 0, height);
      fade.addColorStop(0, this.colour);
      fade.addColorStop(1, `${this.colour}${this.pen.fades ? "28" : "ff"}`);
      Object.assign(context, { fillStyle: fade, globalAlpha: this.pen.fill });
      path([...this.#points, ...(Array.isArray(base) ? [...base].reverse() : [last, first].map(([x]) => [x, base]))]);
      context.fill();
    }
    if (this.pen.width) {
      Object.assign(context, {
        strokeStyle: this.colour,
        globalAlpha: 1,
        lineWidth: this.pen.width,
        lineJoin: "round",
      });
      path(this.#points);
      context.stroke();
    }
  }
}

export class Plot {
  /** @type {Trace[]} */
  #traces = [];
  #canvas = h("canvas");
  #due = 0;

  /** @param {string} label @param {Axis} xAxis @param {Axis} yAxis @param {Legend} legend */
  constructor(label, xAxis, yAxis, legend) {
    this.xAxis = xAxis;
    this.yAxis = yAxis;
    const grid = [
      ...xAxis.ticks.map(([value, words]) => placed(div("tick x", h("span", {}, words)), [shareOf(xAxis, value), 1])),
      ...yAxis.ticks.map(([value, words]) => placed(div("tick y", h("span", {}, words)), [0, shareOf(yAxis, value)])),
    ];
    this.area = div("area", h("div", { "aria-hidden": "true" }, ...grid), this.#canvas);
    const key = div("legend", ...legend.map(([words, colour]) => coloured(h("span", {}, words), colour)));
    this.element = h("div", { class: "plot", role: "figure", "aria-label": label }, key, this.area);
    new ResizeObserver(() => this.#draw()).observe(this.area);
  }

  /** Adds a trace over the earlier ones. @param {string} colour @param {Pen} pen */
  trace(colour, pen) {
    const trace = new Trace(colour, pen, () => {
      this.#due ||= requestAnimationFrame(() => this.#draw());
    });
    this.#traces.push(trace);
    return trace;
  }

  /** @param {number} x @param {number} y @returns {Point} */
  shares(x, y) {
    return [shareOf(this.xAxis, x), shareOf(this.yAxis, y)];
  }

  #draw() {
    this.#due = 0;
    const [width, height, context] = [this.area.clientWidth, this.area.clientHeight, this.#canvas.getContext("2d")];
    if (!context) return;
    const pixels = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
    if (pixels.width !== this.#canvas.width || pixels.height !== this.#canvas.height)
      Object.assign(this.#canvas, pixels);
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, width, height);
    for (const trace of this.#traces) trace.draw(context, width, height);
  }
}
