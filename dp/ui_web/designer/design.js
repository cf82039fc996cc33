// A design is plain data, and is never changed in place: that gives undo, and drafts that can be stored.

import { tr } from "../core/language.js";

/** @typedef {"knob" | "slider" | "button" | "name" | "value" | "rectangle" | "ellipse"} Kind */
/** @typedef {{ x: number, y: number, width: number, height: number }} Box */
/**
 * @typedef {Box & { id: number, kind: Kind, parameter: string, fill: string, accent: string, inverted: boolean,
 *   text: string }} Item
 */
/**
 * @typedef {object} Design
 * @property {number} width
 * @property {number} height
 * @property {string} picture The background, as a data URL, or "" for none.
 * @property {Item[]} items
 * @property {Record<string, number[]>} steps The values of each parameter that is a switch.
 */
/** @typedef {"fill" | "accent" | "inverted" | "text"} Option */

export const MOST_ITEMS = 500;
export const MOST_STEPS = 128;
const SMALLEST_ITEM = 8;
const SMALLEST_PANEL = 64;
export const LARGEST_PANEL = 2048;
const FILL = "#16161f";
const ACCENT = "#8c85ff";
const INK = "#e0e0e0";
const MARGIN = 8;

/** @type {Design} */
export const BLANK = { width: 480, height: 300, picture: "", items: [], steps: {} };

/** Each kind of item: its label, its size when a template gives none, and its options in the inspector.
 * @type {Record<Kind, { label: string, width: number, height: number, options: Option[] }>} */
export const KINDS = {
  knob: { label: tr("Knob"), width: 50, height: 50, options: ["fill", "accent", "inverted"] },
  slider: { label: tr("Slider"), width: 150, height: 44, options: ["fill", "accent", "inverted"] },
  button: { label: tr("Button"), width: 64, height: 44, options: ["fill", "accent", "inverted", "text"] },
  name: { label: tr("Name"), width: 96, height: 20, options: ["accent"] },
  value: { label: tr("Value"), width: 96, height: 20, options: ["accent"] },
  rectangle: { label: tr("Rectangle"), width: 96, height: 64, options: ["fill"] },
  ellipse: { label: tr("Ellipse"), width: 64, height: 64, options: ["fill"] },
};

/** @param {{ kind: Kind }} item */
export const isShape = ({ kind }) => kind === "rectangle" || kind === "ellipse";

/** @param {Item} item */
export const titleOf = (item) => `${KINDS[item.kind].label}${isShape(item) ? "" : `: ${item.parameter}`}`;

/** Returns the items in drawing order: shapes first, so controls lie on top. @param {Design} design */
export const layered = ({ items }) => [...items.filter(isShape), ...items.filter((item) => !isShape(item))];

/**
 * Returns the values of a switch's positions, or [] for a continuous parameter.
 * @param {Design} design @param {string} name
 */
export const stepsOf = ({ steps }, name) => (Object.hasOwn(steps, name) && steps[name]) || [];

/** @param {number} count */
export const evenSteps = (count) =>
  count < 2 ? [] : Array.from({ length: count }, (_, step) => Number((step / (count - 1)).toFixed(6)));

/** @param {number} value @param {number} least @param {number} most */
export const within = (value, least, most) => Math.max(least, Math.min(most, Math.round(value) || 0));

/**
 * Returns the item rounded to whole pixels, and moved or shrunk to fit the panel.
 * @param {Item} item @param {Design} design @returns {Item}
 */
function fitted(item, design) {
  let width = within(item.width, SMALLEST_ITEM, design.width);
  let height = within(item.height, SMALLEST_ITEM, design.height);
  if (item.kind === "knob") width = height = Math.min(width, design.height);
  const [x, y] = [within(item.x, 0, design.width - width), within(item.y, 0, design.height - height)];
  return { ...item, x, y, width, height };
}

/** @param {Design} design @param {number} width @param {number} height @returns {Design} */
export function resized(design, width, height) {
  const side = (/** @type {number} */ length) => within(length, SMALLEST_PANEL, LARGEST_PANEL);
  const panel = { ...design, width: side(width), height: side(height) };
  return { ...panel, items: design.items.map((item) => fitted(item, panel)) };
}

/** @param {Design} design @param {number} id @param {Partial<Item>} change @returns {Design} */
export const changed = (design, id, change) => ({
  ...design,
  items: design.items.map((item) => (item.id === id ? fitted({ ...item, ...change }, design) : item)),
});

/** @param {Design} design @param {number} id @returns {Design} */
export const without = (design, id) => ({ ...design, items: design.items.filter((item) => item.id !== id) });

/** @param {Design} design @param {string} name @param {number[]} steps @returns {Design} */
export const withSteps = (design, name, steps) => ({ ...design, steps: { ...design.steps, [name]: steps } });

/** @param {Kind} kind @param {string} parameter @returns {Item} */
export function newItem(kind, parameter) {
  const { width, height } = KINDS[kind];
  const accent = kind === "name" || kind === "value" ? INK : ACCENT;
  return { id: 0, kind, parameter, x: 0, y: 0, width, height, fill: FILL, accent, inverted: false, text: parameter };
}

/** @param {Box} a @param {Box} b */
const touch = (a, b) =>
  a.x < b.x + b.width + MARGIN &&
  b.x < a.x + a.width + MARGIN &&
  a.y < b.y + b.height + MARGIN &&
  b.y < a.y + a.height + MARGIN;

/** @param {Design} design @param {Box} box */
function freePlace({ items, width, height }, box) {
  for (let y = MARGIN; y + box.height <= height; y += 2 * MARGIN) {
    for (let x = MARGIN; x + box.width <= width; x += 2 * MARGIN) {
      const tried = { width: box.width, height: box.height, x, y };
      if (!items.some((item) => touch(item, tried))) return { x, y };
    }
  }
  return { x: MARGIN, y: MARGIN };
}

/**
 * Appends an item at a free place, with the size and colours of the last item of its kind.
 * @param {Design} design @param {Item} item
 */
export function added(design, item) {
  const { width, height, fill, accent } = design.items.filter(({ kind }) => kind === item.kind).at(-1) ?? item;
  const id = Math.max(0, ...design.items.map((other) => other.id)) + 1;
  const alike = { ...item, id, width, height, fill, accent };
  return { ...design, items: [...design.items, fitted({ ...alike, ...freePlace(design, alike) }, design)] };
}
