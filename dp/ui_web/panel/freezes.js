// A script that never ends freezes the whole tab, in a browser that gives a frame no process of its own.
// So a mark is stored before a template runs and removed after. If the mark remains, the template is skipped.

const TRIAL_MS = 3000;

/** @type {Map<string, number>} The timers of this tab's own marks, by plugin. */
const markTimers = new Map();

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
function clearFreezeMark(id) {
  clearTimeout(markTimers.get(id));
  markTimers.delete(id);
  withMark(id, (key) => localStorage.removeItem(key));
}

/**
 * Stores the mark, and removes it after TRIAL_MS. Call it just before a template runs.
 * @param {string} id The identifier of its plugin.
 */
export function setFreezeMark(id) {
  clearTimeout(markTimers.get(id));
  markTimers.set(id, setTimeout(clearFreezeMark, TRIAL_MS, id));
  withMark(id, (key) => localStorage.setItem(key, "1"));
}

/** @param {string} id */
export const frozeLastTime = (id) => !markTimers.has(id) && Boolean(withMark(id, (key) => localStorage.getItem(key)));

addEventListener("pagehide", () => [...markTimers.keys()].forEach(clearFreezeMark));
