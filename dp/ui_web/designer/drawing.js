// An item's control, drawn by the code and the styles of the real panel, so that the two cannot differ.

import { bind } from "../core/bind.js";
import { div } from "../core/dom.js";
import { effectOf, settingOf, statusOf } from "../core/effects.js";
import { readout } from "../core/readouts.js";
import { Model } from "../panel/inside/model.js";
import { build } from "../panel/inside/view.js";
import { controlOf } from "./write.js";

/** @import { AppState } from "../core/state.js" */
/** @import { Item } from "./design.js" */

const styles = new CSSStyleSheet();
await styles.replace(await (await fetch("/app/panel/inside/view.css")).text());

/**
 * Returns a preview of the item's control that shows the live value and takes no input. Null for a shape.
 * @param {Item} item @param {number[]} steps @param {number} track @param {number} id
 */
export function drawing(item, steps, track, id) {
  const control = controlOf(item);
  if (!control) return null;
  /** @param {AppState} state */
  function reading(state) {
    const parameter = statusOf(state, id)?.parameters.find(({ name }) => name === item.parameter);
    const value = parameter ? settingOf(effectOf(state, track, id), parameter) : 0;
    return { values: [value], texts: [parameter ? readout(state, id, parameter, value) : "?"] };
  }
  const facts = { name: "", active: true, bypassed: false, enabled: true, values: [], texts: [], room: 0 };
  const template = { id: "", ref: "", parameters: [], view: [], images: {}, script: "" };
  const model = new Model({ template, id: "", names: [item.parameter], defaults: [], places: [], facts }, () => {});
  const element = div("drawing");
  const inside = element.attachShadow({ mode: "open" }); // Keeps out the page's styles for buttons.
  element.inert = true;
  inside.adoptedStyleSheets = [styles];
  inside.append(build(control, { model, place: 0, label: item.parameter, steps }));
  return bind(
    element,
    (state) => JSON.stringify(reading(state)),
    (now) => model.take({ facts: { ...facts, ...JSON.parse(now) }, answered: true }),
  );
}
