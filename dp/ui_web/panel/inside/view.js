// Builds a template's view.

import { linearSlider, pagButton, rotarySlider } from "./controls.js";

/** @import { ViewNode } from "../template.js" */
/** @import { Attributes, Context } from "./controls.js" */

const HTML = "http://www.w3.org/1999/xhtml";
const SVG = "http://www.w3.org/2000/svg";
const OWN_ATTRIBUTES = ["ref", "size", "text", "inverted", "valueBar", "color-accent", "color-fill"];

/** @param {string} className @param {Context} context @param {() => string} words */
function liveText(className, { model, place }, words) {
  const element = Object.assign(document.createElement("span"), { className });
  model.watch(place, () => {
    if (element.textContent !== words()) element.textContent = words();
  });
  return element;
}

/** @type {Record<string, (attributes: Attributes, context: Context) => HTMLElement>} */
const PAG_ELEMENTS = {
  PAGPluginName: (_, context) => liveText("pag-plugin-name", context, () => context.model.facts.name),
  PAGPluginId: (_, context) => liveText("pag-plugin-id", context, () => context.model.start.id),
  PAGImage: ({ ref = "" }, { model }) =>
    Object.assign(new Image(), {
      className: "pag-image",
      alt: "",
      draggable: false,
      src: model.start.template.images[ref],
    }),
  PAGParameter: () => Object.assign(document.createElement("div"), { className: "pag-parameter" }),
  PAGParameterName: (_, context) => liveText("pag-parameter-name", context, () => context.label),
  PAGParameterValue: (_, context) =>
    liveText("pag-parameter-value", context, () => context.model.facts.texts[context.place] ?? ""),
  PAGRotarySlider: rotarySlider,
  PAGLinearSlider: linearSlider,
  PAGButton: pagButton,
};

/** @param {Context} outer @param {string} ref @returns {Context} */
function contextOf({ model }, ref) {
  const { template, places, names } = model.start;
  const listed = template.parameters.findIndex((parameter) => parameter.ref === ref);
  const place = places[listed] ?? -1;
  return { model, place, label: names[place] ?? ref, steps: template.parameters[listed]?.steps ?? [] };
}

/** @param {HTMLElement} element @param {string} name @param {string} value @param {Context} context */
function setAttribute(element, name, value, { model }) {
  if (name === "class" || name === "className") {
    element.classList.add(...value.split(/\s+/).filter(Boolean));
  } else if (name === "style") {
    element.style.cssText += value;
  } else if (/^on/i.test(name)) {
    // The frame's content security policy blocks inline handlers, so add a listener instead.
    const handler = new Function("event", value);
    element.addEventListener(name.slice(2).toLowerCase(), (event) => model.attempt(() => handler.call(element, event)));
  } else {
    element.setAttribute(name === "xlink:href" ? "href" : name, value);
  }
}

/** @param {ViewNode} node @param {Context} outer @returns {Node | string} */
export function build(node, outer, outerSpace = HTML) {
  if (typeof node === "string") return node;
  const { tag, attributes, children } = node;
  const context = tag === "PAGParameter" ? contextOf(outer, attributes.ref ?? "") : outer;
  const make = Object.hasOwn(PAG_ELEMENTS, tag) ? PAG_ELEMENTS[tag] : undefined;
  const space = tag === "svg" ? SVG : outerSpace;
  const plain = () =>
    space === SVG ? document.createElementNS(SVG, tag.replace(/.*:/, "") || "g") : document.createElement(tag);
  const element = make?.(attributes, context) ?? /** @type {HTMLElement} */ (plain());
  for (const [name, value] of Object.entries(attributes)) {
    if (make && OWN_ATTRIBUTES.includes(name)) continue;
    context.model.attempt(() => setAttribute(element, name, value, context));
  }
  if (make && tag !== "PAGParameter") return element;
  for (const child of children) element.append(build(child, context, tag === "foreignObject" ? HTML : space));
  return element;
}
