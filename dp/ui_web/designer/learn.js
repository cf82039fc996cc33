// Finds out which parameter is being moved in the plugin's own window, and whether it is a switch.

import { session } from "../core/session.js";
import { evenSteps } from "./design.js";

const MOST_POSITIONS = 12;
const TOLERANCE = 0.001;

/**
 * A switch gives both ends of its range, and nothing between them but even steps.
 * @param {number[]} seen Without repeats.
 */
function stepsFrom(seen) {
  if (seen.length > MOST_POSITIONS) return [];
  const [sorted, steps] = [[...seen].sort((a, b) => a - b), evenSteps(seen.length)];
  return steps.every((step, index) => Math.abs(step - Number(sorted[index])) < TOLERANCE) ? steps : [];
}

/**
 * It listens while the element is in the document.
 * @param {Element} element @param {number} id The effect's.
 * @param {Map<string, number>} first Each parameter's value now: a switch that is flipped once reports only the other.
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
