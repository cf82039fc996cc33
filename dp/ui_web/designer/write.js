// Writes a design as a PAG template, the XML format of plugin panels.

import { isShape, layered, stepsOf } from "./design.js";

/** @import { Design, Item } from "./design.js" */
/** @import { ViewElement as Tag } from "../panel/template.js" */

const BACKGROUND = "background";
const BASE64_LINE = /.{1,120}/g;
const UNFIT_FOR_XML = /[^\t\n\r\u{20}-\u{d7ff}\u{e000}-\u{fffd}\u{10000}-\u{10ffff}]/gu;

/**
 * @param {string} name @param {Record<string, string | number>} [attributes] @param {(Tag | string)[]} children
 * @returns {Tag}
 */
const tag = (name, attributes = {}, ...children) => ({
  tag: name,
  attributes: Object.fromEntries(Object.entries(attributes).map(([key, value]) => [key, String(value)])),
  children,
});

/** Returns the PAG element for an item's control or text, or null for a shape. @param {Item} item */
export function controlOf({ kind, width, height, fill, accent, inverted, text }) {
  const look = { "color-fill": fill, "color-accent": accent, inverted: Number(inverted) };
  if (kind === "knob") return tag("PAGRotarySlider", { size: width, ...look });
  if (kind === "slider") return tag("PAGLinearSlider", { width, height, ...look });
  if (kind === "button") return tag("PAGButton", { width, height, ...look, text });
  if (kind === "name") return tag("PAGParameterName");
  if (kind === "value") return tag("PAGParameterValue");
  return null;
}

/** The style of an item's box. The stage uses the same one. @param {Item} item */
export function styleOf(item) {
  const { kind, x, y, width, height } = item;
  const rules = ["position: absolute", `left: ${x}px`, `top: ${y}px`, `width: ${width}px`, `height: ${height}px`];
  if (isShape(item)) rules.push(`background-color: ${item.fill}`);
  if (kind === "ellipse") rules.push("border-radius: 50%");
  if (kind === "name" || kind === "value") {
    rules.push(`color: ${item.accent}`, `font-size: ${Math.round(0.7 * height)}px`, `line-height: ${height}px`);
    rules.push("text-align: center", "white-space: nowrap", "overflow: hidden");
  }
  return rules.join("; ");
}

/** @param {Design} design */
function view(design) {
  const boxes = layered(design).map((item) => {
    const control = controlOf(item);
    const inside = control ? [tag("PAGParameter", { ref: item.parameter }, control)] : [];
    return tag("div", { style: styleOf(item) }, ...inside);
  });
  const style = `position: relative; width: ${design.width}px; height: ${design.height}px; overflow: hidden`;
  return tag("div", { style }, ...(design.picture ? [tag("PAGImage", { ref: BACKGROUND })] : []), ...boxes);
}

/** @param {Design} design */
function parameters(design) {
  const names = new Set(design.items.filter((item) => !isShape(item)).map((item) => item.parameter));
  return [...names].map((ref) => {
    const steps = stepsOf(design, ref).map((value) => tag("step", { value }));
    return tag("parameter", { ref, type: steps.length ? "switch" : "float" }, ...steps);
  });
}

/**
 * Escapes text for XML, including tabs and line breaks, which a parser would turn into spaces in an attribute.
 * @param {string} text
 */
const escaped = (text) =>
  text.replace(UNFIT_FOR_XML, "\ufffd").replace(/[&<>"\t\n\r]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** @param {Tag | string} node @param {string} indent @returns {string} */
function written(node, indent) {
  if (typeof node === "string") return `${indent}${escaped(node)}\n`;
  const attributes = Object.entries(node.attributes).map(([name, value]) => ` ${name}="${escaped(value)}"`);
  const opening = `${indent}<${node.tag}${attributes.join("")}`;
  if (!node.children.length) return `${opening} />\n`;
  return `${opening}>\n${node.children.map((child) => written(child, `${indent}  `)).join("")}${indent}</${node.tag}>\n`;
}

/** @param {Design} design @param {string} id The plugin's identifier. @param {string} name The plugin's name. */
export function toXml(design, id, name) {
  const lines = design.picture.slice(design.picture.indexOf(",") + 1).match(BASE64_LINE);
  const plugin = tag(
    "plugin",
    { ref: name, version: 1, id },
    tag("parameters", {}, ...parameters(design)),
    tag("views", {}, tag("view", { default: 1, name: "main", lang: "pag-jsx" }, view(design))),
    tag("images", {}, ...(lines ? [{ ...tag("image", { ref: BACKGROUND }), children: lines }] : [])),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${written(tag("PAGConfig", { version: "1.0" }, plugin), "")}`;
}
