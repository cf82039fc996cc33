// Finds out which parameter is being moved in the plugin's own window, and whether it is a switch.

import { session } from "../core/session.js";
import { evenSteps } from "./design.js";

const MOST_POSITIONS = 12;
const TOLERANCE = 0.001;

/**
 * Returns a switch's steps if the values seen are evenly spaced from 0 to 1, or else [] for a continuous parameter.
 * @param {number[]} seen Without repeats.
 */
function stepsFrom(seen) {
  if (seen.length > MOST_POSITIONS) return [];
  const [sorted, steps] = [[...seen].sort((a, b) => a - b), evenSteps(seen.length)];
  return steps.every((step, index) => Math.abs(step - Number(sorted[index])) < TOLERANCE) ? steps : [];
}

/**
 * Calls `moved` when a parameter is edited in the plugin's window, while the element is in the document.
 * @param {Element} element @param {number} id The effect's id.
 * @param {Map<string, number>} first Each parameter's starting value, which a switch flipped once never reports.
 * @param {(name: string, steps: number[]) => void} moved
 */
export function learn(element, id, first, moved) {
  /** @type {Map<string, Set<number>>} */
  const seen = new Map();
  /** @param {Event} event */
  const listener = (event) => {
    if (!element.isConnected) return session.removeEventListener("event", listener);
    const { name, params } = /** @type {CustomEvent} */ (event).detail;
    if (name !== "plugin_edited" || params.id !== id) return;
    /** @type {[string, number[]] | undefined} */
    let last;
    for (const [parameter, value] of Object.entries(params.values)) {
      const began = first.get(parameter);
      if (began === undefined) continue;
      const values = seen.get(parameter) ?? new Set([Number(began.toFixed(4))]);
      if (values.size <= MOST_POSITIONS) values.add(Number(value.toFixed(4)));
      seen.set(parameter, values);
      last = [parameter, stepsFrom([...values])];
    }
    if (last) moved(...last);
  };
  session.addEventListener("event", listener);
}
