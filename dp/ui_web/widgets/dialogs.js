// Sheets (dialogs over the page) and toasts.

import { div, fill, h } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { button } from "./buttons.js";

/** @import { Child } from "../core/dom.js" */

const TOAST_MS = 6000;
const MOST_TOASTS = 3;
export const toasts = h("div", { class: "toasts", role: "alert" });

/** @param {string} message @param {"info" | "warning" | "error"} [level] */
export function toast(message, level = "error") {
  if (toasts.lastChild?.textContent === message) return;
  if (toasts.children.length >= MOST_TOASTS) toasts.firstChild?.remove();
  const shown = h("p", { class: `toast ${level}`, onclick: () => shown.remove() }, message);
  toasts.append(shown);
  setTimeout(() => shown.remove(), TOAST_MS);
}

/**
 * Opens a dialog, non-modal so that Panic stays in reach. Escape, or leaving the page, closes it.
 * @param {string} title @param {(close: () => void) => Child[]} build
 */
export function sheet(title, build) {
  const page = document.querySelector("main");
  const close = () => dialog.close();
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    {
      "aria-label": title,
      onkeydown: (event) => event.key === "Escape" && close(),
      onclose: () => dialog.remove(),
    },
    h("header", {}, h("h2", {}, title), button(icon("x"), close, { "aria-label": tr("Close") })),
    div("stack", ...build(close)),
  );
  closeSheets();
  page?.after(dialog);
  dialog.show();
  // A fader's field is passed over, since focusing it would raise a phone's keyboard unasked.
  /** @type {HTMLElement | null} */ (dialog.querySelector("input:not(.typeable > *)"))?.focus();
  return dialog;
}

export function closeSheets() {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
}

/** @param {string} title @param {HTMLElement[]} buttons Each closes the menu. */
export function menu(title, buttons) {
  return sheet(title, (close) => {
    for (const each of buttons) each.addEventListener("click", close);
    return buttons;
  });
}

/** @param {string} title @param {string} value @param {(answer: string) => void} done */
export function ask(title, value, done) {
  return sheet(title, (close) => {
    const input = h("input", { "aria-label": title, value, maxlength: 256, autocomplete: "off" });
    /** @param {Event} event */
    const onsubmit = (event) => {
      event.preventDefault();
      close();
      done(input.value);
    };
    return [h("form", { class: "row", onsubmit }, input, h("button", { class: "accent fixed" }, tr("OK")))];
  });
}

/**
 * A search box over a list that may be long.
 * @template T
 * @param {string} label @param {T[]} items @param {(item: T) => string} nameOf @param {(item: T) => Child} build
 */
export function searchable(label, items, nameOf, build, most = 40) {
  const list = div("stack");
  const input = h("input", { type: "search", "aria-label": label, placeholder: label, oninput: () => show() });
  function show() {
    const found = items.filter((item) => nameOf(item).toLowerCase().includes(input.value.toLowerCase()));
    const more =
      found.length > most &&
      h("p", { class: "note" }, tr("{count} more. Search to find them.", { count: found.length - most }));
    fill(list, ...found.slice(0, most).map(build), more);
  }
  show();
  return div("stack", items.length > most && input, list);
}
