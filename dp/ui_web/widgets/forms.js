// Labelled fields, and forms that show dp's reason when it says no.

import { div, fill, h } from "../core/dom.js";
import { withIcon } from "../core/icons.js";
import { trMessage } from "../core/language.js";
import { button } from "./buttons.js";
import { sheet } from "./dialogs.js";

/** @import { Child } from "../core/dom.js" */
/** @import { IconName } from "../core/icons.js" */

/** @param {unknown} error */
export function reasonOf(error) {
  const reason = trMessage(error instanceof Error ? error.message : String(error));
  return reason.charAt(0).toUpperCase() + reason.slice(1);
}

/** @param {string} label @param {HTMLElement} control */
export function field(label, control) {
  control.ariaLabel = label;
  return h("label", { class: "field" }, h("span", {}, label), control);
}

/** @param {[string, string][]} choices Each value, with its words. @param {string} [chosen] */
export const select = (choices, chosen) =>
  h("select", {}, ...choices.map(([value, words]) => h("option", { value, selected: value === chosen }, words)));

/** @param {string} autocomplete */
export const nameInput = (autocomplete) =>
  h("input", { required: true, maxlength: 32, autocomplete, autocapitalize: "none", spellcheck: "false" });

/** @param {"current-password" | "new-password"} autocomplete */
export const passwordInput = (autocomplete) =>
  h("input", { type: "password", required: true, minlength: autocomplete === "new-password" && 8, autocomplete });

/** @param {string} verb @param {Child[]} fields @param {() => Promise<unknown>} submit */
export function form(verb, fields, submit) {
  const problem = h("p", { class: "problem", role: "alert" });
  let busy = false;
  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    if (busy) return;
    busy = true;
    fill(problem);
    await submit().catch((error) => fill(problem, reasonOf(error)));
    busy = false;
  }
  return h("form", { class: "stack", onsubmit }, ...fields, problem, h("button", { class: "accent" }, verb));
}

/**
 * Opens a sheet with a form, which closes once `submit` has succeeded.
 * @param {string} title @param {string} verb @param {Child[]} fields @param {() => Promise<unknown>} submit
 */
export const formSheet = (title, verb, fields, submit) =>
  sheet(title, (close) => [form(verb, fields, () => submit().then(close))]);

/** @param {string} question @param {string} consequence @param {string} verb @param {() => Promise<unknown>} submit */
export const confirm = (question, consequence, verb, submit) =>
  formSheet(question, verb, [h("p", {}, consequence)], submit);

/** A line of a list. @param {string} name @param {string} detail @param {...Child} controls */
export const entry = (name, detail, ...controls) =>
  div("entry", div("", h("strong", {}, name), h("p", { class: "note" }, detail)), ...controls);

/**
 * A button for a list entry. Its screen-reader label includes the entry's name.
 * @param {string} verb @param {string} name @param {() => void} onclick
 */
export const entryButton = (verb, name, onclick) => button(verb, onclick, { "aria-label": `${verb} ${name}` });

/** @param {IconName} sign @param {string} title @param {...Child} children */
export const section = (sign, title, ...children) =>
  h("section", { class: "card", "aria-label": title }, h("h2", {}, withIcon(sign, title)), ...children);
