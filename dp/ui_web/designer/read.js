// Converts a parsed template to a design, and lists the parts that a design cannot hold.

import { tr } from "../core/language.js";
import { placesOf } from "../panel/template.js";
import { BLANK, isShape, KINDS, MOST_ITEMS, MOST_STEPS, newItem, resized } from "./design.js";
import { controlOf, styleOf } from "./write.js";

/** @import { ViewElement as Tag, Template } from "../panel/template.js" */
/** @import { Design, Item, Kind } from "./design.js" */
/** @typedef {{ x: number, y: number, parameter: string, placed: boolean, style: Map<string, string> }} Context */

const CONTROLS = new Map(
  /** @type {Kind[]} */ (Object.keys(KINDS)).map((kind) => [controlOf(newItem(kind, ""))?.tag, kind]),
);
const COLOUR = /^(#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})|rgba?\([\d .,%/]{5,40}\)|[a-z]{3,20})$/i;
const ROOT_RULES = ["position", "width", "height", "overflow"];
const LONGEST_TEXT = 256;

/** @param {string} style */
function rulesOf(style) {
  const rules = style.split(";").map((rule) => rule.split(":").map((part) => part.trim()));
  return new Map(rules.filter(([name]) => name).map(([name = "", value = ""]) => [name.toLowerCase(), value]));
}

/** @param {string | undefined} length */
const pixels = (length = "") => (/^-?\d+(\.\d+)?(px)?$/.test(length) ? Number.parseFloat(length) : undefined);

/** @param {string | undefined} colour */
const colourOf = (colour = "") => (COLOUR.test(colour) ? colour : undefined);

/** @param {Kind} kind @param {Tag["attributes"]} given @param {Context} context @returns {Item} */
function itemOf(kind, given, { x, y, parameter, style }) {
  const usual = newItem(kind, parameter);
  const lettering = kind === "name" || kind === "value";
  const fillsItsBox = isShape(usual) || (lettering && style.has("line-height"));
  const side = (/** @type {"width" | "height"} */ name) =>
    pixels(fillsItsBox ? style.get(name) : (given.size ?? given[name])) ?? usual[name];
  return {
    ...usual,
    x,
    y,
    width: side("width"),
    height: side("height"),
    fill: colourOf(given["color-fill"]) ?? usual.fill,
    accent: colourOf(lettering ? style.get("color") : given["color-accent"]) ?? usual.accent,
    inverted: given.inverted === "1",
    text: (given.text ?? "").slice(0, LONGEST_TEXT),
  };
}

/**
 * Reads an empty, absolutely positioned, coloured div as a rectangle or an ellipse. Null for anything else.
 * @param {Tag} node @param {Context} context
 */
function shapeOf({ tag, children }, context) {
  const { style } = context;
  const fill = colourOf(style.get("background-color") ?? style.get("background"));
  const empty = children.every((child) => typeof child === "string" && !child.trim());
  if (tag !== "div" || !fill || !empty || style.get("position") !== "absolute") return null;
  return itemOf(style.get("border-radius") === "50%" ? "ellipse" : "rectangle", { "color-fill": fill }, context);
}

/**
 * @param {Template} template @param {string[]} names The plugin's parameter names, to match the template's refs to.
 * @returns {{ design: Design, dropped: string[] }}
 */
export function fromTemplate({ view, parameters, images, script }, names) {
  const places = placesOf(parameters, names);
  const matched = new Map(parameters.map(({ ref }, place) => [ref, names[places[place] ?? -1] ?? ref]));
  const nameOf = (ref = "") => matched.get(ref) ?? ref;
  /** @type {Item[]} */
  const items = [];
  const dropped = new Set(script?.trim() ? [tr("The script")] : []);
  let background = /** @type {string | null} */ (null);
  let root = /** @type {Map<string, string> | null} */ (null);

  /** @param {string[]} found @param {string[]} kept @param {(name: string) => string} words */
  function dropOthers(found, kept, words) {
    for (const name of found) if (!kept.includes(name)) dropped.add(words(name));
  }

  /** @param {Item} item */
  function keep(item) {
    if (items.length < MOST_ITEMS) items.push({ ...item, id: items.length + 1 });
    else dropped.add(tr("Items after the first {count}", { count: MOST_ITEMS }));
  }

  /** @param {Tag | string} node @param {Context} outer */
  function visit(node, outer) {
    if (typeof node === "string") {
      if (node.trim()) dropped.add(tr("Text outside buttons"));
      return;
    }
    const { tag, attributes, children } = node;
    const kind = CONTROLS.get(tag);
    let kept = ["ref"];
    if (kind && outer.parameter) {
      const item = itemOf(kind, attributes, outer);
      if (!outer.placed) dropped.add(tr("Places that are not given as left and top in pixels"));
      kept = Object.keys(controlOf(item)?.attributes ?? {});
      keep(item);
    } else if (tag === "PAGImage") {
      background ??= attributes.ref ?? null;
    } else if (tag === "PAGParameter") {
      for (const child of children) visit(child, { ...outer, parameter: nameOf(attributes.ref) });
    } else {
      kept = ["style"];
      if (tag !== "div") dropped.add(tr("<{tag}> elements", { tag }));
      if (tag !== "style") visitBox(node, outer);
    }
    dropOthers(Object.keys(attributes), kept, (name) => tr("The attribute {name}", { name }));
  }

  /** @param {Tag} node @param {Context} outer */
  function visitBox(node, outer) {
    const style = rulesOf(node.attributes.style ?? "");
    const [left, top] = [pixels(style.get("left")), pixels(style.get("top"))];
    const placed = outer.placed || left !== undefined || top !== undefined;
    const context = { ...outer, x: outer.x + (left ?? 0), y: outer.y + (top ?? 0), placed, style };
    const before = items.length;
    if (!placed && style.has("width")) root ??= style;
    const shape = shapeOf(node, context);
    if (shape) keep(shape);
    for (const child of node.children) visit(child, context);
    const only = items.length === before + 1 && items.at(-1);
    const kept = style === root ? ROOT_RULES : only ? [...rulesOf(styleOf(only)).keys()] : ["position", "left", "top"];
    dropOthers([...style.keys()], kept, (name) => tr("The style {name}", { name }));
  }

  for (const node of view) visit(node, { x: 0, y: 0, parameter: "", placed: false, style: new Map() });
  dropOthers(Object.keys(images), [background ?? ""], (ref) => tr("The picture {ref}", { ref }));
  const switches = parameters.filter(({ type }) => type === "switch");
  const design = {
    ...BLANK,
    items,
    picture: (background !== null && Object.hasOwn(images, background) && images[background]) || "",
    steps: Object.fromEntries(switches.map(({ ref, steps }) => [nameOf(ref), steps.slice(0, MOST_STEPS)])),
  };
  const width = pixels(root?.get("width")) ?? Math.max(BLANK.width, ...items.map((item) => item.x + item.width));
  const height = pixels(root?.get("height")) ?? Math.max(BLANK.height, ...items.map((item) => item.y + item.height));
  return { design: resized(design, width, height), dropped: [...dropped] };
}
