// Keeps elements in step with the session. A binding ends when its element has left the document.

import { fill, h } from "./dom.js";
import { session } from "./session.js";

/** @import { AppState, Telemetry } from "./state.js" */
/** @import { Child } from "./dom.js" */

/** @type {Map<() => void, Element>} In the order made, so that a parent is refreshed before its children. */
const bindings = new Map();
const HIDDEN_PAGE_MS = 100;
let due = 0;

function refresh() {
  clearTimeout(due);
  due = 0;
  for (const [update, element] of bindings) {
    if (element.isConnected) update();
    else bindings.delete(update);
  }
}

session.addEventListener("change", () => {
  if (due) return;
  due = setTimeout(refresh, HIDDEN_PAGE_MS);
  requestAnimationFrame(() => due && refresh());
});

/**
 * Calls `apply` now, and whenever what `select` gives is no longer the same value or object.
 * Put the element in the document before the next `await`.
 * @template {Element} E
 * @template T
 * @param {E} element @param {(state: AppState) => T} select @param {(value: T) => void} apply
 */
export function bind(element, select, apply) {
  /** @type {unknown} */
  let last = bind;
  const update = () => {
    const value = select(session.state);
    if (Object.is(value, last)) return;
    last = value;
    apply(value);
  };
  bindings.set(update, element);
  update();
  return element;
}

/** @param {(state: AppState) => string} select @param {string} [classes] */
export function text(select, classes) {
  const element = h("span", { class: classes });
  return bind(element, select, (value) => fill(element, value));
}

/**
 * Builds the children again whenever what `select` gives differs as JSON. Select as little as they depend on.
 * @template {Element} E
 * @template T
 * @param {E} element @param {(state: AppState) => T} select @param {(value: T) => Child[]} build
 */
export function rebuilt(element, select, build) {
  return bind(
    element,
    (state) => JSON.stringify(select(state)),
    () => fill(element, ...build(select(session.state))),
  );
}

/**
 * Keeps one child per key. While its key stays, a child is reused, with its focus and any drag.
 * @template {Element} E
 * @template {string | number} K
 * @param {E} element @param {(state: AppState) => K[]} select @param {(key: K) => Element} build
 */
export function each(element, select, build) {
  /** @type {Map<K, Element>} */
  let children = new Map();
  return bind(
    element,
    (state) => JSON.stringify(select(state)),
    () => {
      const [before, focused] = [children, document.activeElement];
      children = new Map(select(session.state).map((key) => [key, before.get(key) ?? build(key)]));
      for (const [key, child] of before) if (!children.has(key)) child.remove();
      [...children.values()].forEach((child, index) => {
        if (element.children[index] !== child) element.insertBefore(child, element.children[index] ?? null);
      });
      if (focused instanceof HTMLElement && element.contains(focused)) focused.focus();
    },
  );
}

/** @type {Map<(telemetry: Telemetry) => void, Element>} */
const gauges = new Map();

session.addEventListener("telemetry", () => {
  for (const [show, element] of gauges) {
    if (element.isConnected) show(session.telemetry);
    else gauges.delete(show);
  }
});

/** Calls `show` now, and with each new reading. @param {Element} element @param {(telemetry: Telemetry) => void} show */
export function measure(element, show) {
  gauges.set(show, element);
  show(session.telemetry);
}

/** @type {{ element: Element, effect: number } | null} */
let watched = null;

function tellWatched() {
  if (!watched?.element.isConnected) watched = null;
  session.watch({ spectrum: Boolean(watched) && !document.hidden, effect: watched?.effect ?? 0 });
}
session.addEventListener("telemetry", tellWatched);
session.addEventListener("change", tellWatched);
document.addEventListener("visibilitychange", tellWatched);

/**
 * Has dp measure spectra and loudness, and the sound around one effect, while the element can be seen.
 * @template {Element} E
 * @param {E} element
 */
export function watching(element, effect = 0) {
  watched = { element, effect };
  queueMicrotask(tellWatched);
  return element;
}

/** @type {Map<(seconds: number) => void, Element>} */
const painters = new Map();
let paintedAt = 0;

/** @param {number} now */
function paint(now) {
  const seconds = Math.min(0.2, (now - paintedAt) / 1000);
  paintedAt = now;
  for (const [painter, element] of painters) {
    if (element.isConnected) painter(seconds);
    else painters.delete(painter);
  }
  if (painters.size) requestAnimationFrame(paint);
}

/**
 * Calls `painter` each frame, with the seconds since the last.
 * @template {Element} E
 * @param {E} element @param {(seconds: number) => void} painter
 */
export function everyFrame(element, painter) {
  if (!painters.size) requestAnimationFrame(paint);
  painters.set(painter, element);
  return element;
}
