import { div, h } from "../core/dom.js";
import { icon } from "../core/icons.js";

/** @import { IconName } from "../core/icons.js" */

/** An icon, a name and one line under it. @param {IconName} name @param {string | Node} title @param {string | Node} line */
export const described = (name, title, line) =>
  div("described", icon(name), div("", h("span", { class: "name" }, title), h("span", { class: "detail" }, line)));
