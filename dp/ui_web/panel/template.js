// A PAG template as dp's parser gives it, and what the page and its frame say to each other.

/** @typedef {{ tag: string, attributes: Record<string, string>, children: ViewNode[] }} ViewElement */
/** @typedef {string | ViewElement} ViewNode */
/** @typedef {{ ref: string, type: "float" | "switch", steps: number[] }} TemplateParameter */
/**
 * @typedef {object} Template
 * @property {string} id The identifier of its plugin.
 * @property {string} ref
 * @property {TemplateParameter[]} parameters
 * @property {ViewNode[]} view
 * @property {Record<string, string>} images Data URLs, by ref.
 * @property {string} script
 */
/** @typedef {{ template: Template | null, xml: string, problem: string }} Found The answer of panels/of. */
/**
 * All that the frame learns of dp.
 * @typedef {object} Facts
 * @property {string} name
 * @property {boolean} active
 * @property {boolean} bypassed
 * @property {boolean} enabled Whether the frame may set parameters now.
 * @property {number[]} values
 * @property {string[]} texts
 * @property {number} room The width available to the frame, in pixels.
 */
/**
 * The first message. `places` has the plugin's number for each of the template's parameters, or -1.
 * @typedef {{ template: Template, id: string, names: string[], defaults: number[], places: number[], facts: Facts }} Start
 */
/** @typedef {{ facts: Facts, answered: boolean }} Update `answered`: the frame's last `set` is done. */
/**
 * @typedef {{ type: "set", values: [number, number][] }
 *   | { type: "size", width: number, height: number }
 *   | { type: "problem", text: string }} Request
 */

/**
 * Returns the plugin's parameter index for each template parameter: matched by name, else by position, else -1.
 * @param {TemplateParameter[]} listed @param {string[]} names
 */
export function placesOf(listed, names) {
  const exact = new Map(names.map((name, place) => [name, place]));
  const loose = new Map(names.map((name, place) => [name.toLowerCase(), place]));
  return listed.map(
    ({ ref }, place) => exact.get(ref) ?? loose.get(ref.toLowerCase()) ?? (place < names.length ? place : -1),
  );
}
