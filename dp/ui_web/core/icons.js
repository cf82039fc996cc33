// The icons that the window also uses, drawn from one font.

import { h } from "./dom.js";
import { GLYPHS } from "./glyphs.js";

/** @typedef {keyof typeof GLYPHS} IconName */

/** Screen readers skip icons, so an icon-only button needs an `aria-label`. @param {IconName} name */
export const icon = (name) => h("span", { class: "icon", "aria-hidden": "true", "data-glyph": GLYPHS[name] });

/** An icon and its words, for a button or a heading. @param {IconName} name @param {string | Node} words */
export const withIcon = (name, words) => h("span", { class: "with-icon" }, icon(name), words);
