// A script that never ends freezes the whole tab, in a browser that gives a frame no process of its own.
// So a mark is stored before a template runs and removed after. If the mark remains, the template is skipped.

const TRIAL_MS = 3000;

/** @type {Map<string, number>} The timers of this tab's own marks, by plugin. */
const onTrial = new Map();

/**
 * Calls `use` with the mark's storage key. Null if the browser refuses storage.
 * @template T @param {string} id @param {(key: string) => T} use
 */
function withMark(id, use) {
  try {
    return use(`dp-panel-starting ${id}`);
  } catch {
    return null;
  }
}

/** @param {string} id */
function acquit(id) {
  clearTimeout(onTrial.get(id));
  onTrial.delete(id);
  withMark(id, (key) => localStorage.removeItem(key));
}

/**
 * Stores the mark, and removes it after TRIAL_MS. Call it just before a template runs.
 * @param {string} id The identifier of its plugin.
 */
export function putOnTrial(id) {
  clearTimeout(onTrial.get(id));
  onTrial.set(id, setTimeout(acquit, TRIAL_MS, id));
  withMark(id, (key) => localStorage.setItem(key, "1"));
}

/** @param {string} id */
export const frozeLastTime = (id) => !onTrial.has(id) && Boolean(withMark(id, (key) => localStorage.getItem(key)));

addEventListener("pagehide", () => [...onTrial.keys()].forEach(acquit));
