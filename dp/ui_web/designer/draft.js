// The design being worked on, its undo history, and its copy in the browser's storage.

import { tr } from "../core/language.js";
import { toast } from "../widgets/dialogs.js";

/** @import { Design } from "./design.js" */

const FORMAT = "dp-panel-draft";
const VERSION = 1;
const MOST_UNDO = 200;

/** Drafts are stored in IndexedDB, because one picture can fill localStorage. @type {Promise<IDBDatabase>} */
const database = new Promise((resolve, reject) => {
  const opening = indexedDB.open("dp-designer", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("drafts");
  opening.onsuccess = () => resolve(opening.result);
  opening.onerror = () => reject(opening.error);
});
database.catch(() => {}); // A failure is reported at the first save.

/** @param {IDBTransactionMode} mode @param {(drafts: IDBObjectStore) => IDBRequest} ask @returns {Promise<any>} */
async function stored(mode, ask) {
  const transaction = (await database).transaction("drafts", mode);
  const asked = ask(transaction.objectStore("drafts"));
  transaction.commit();
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(asked.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

/** @param {string} identifier @returns {Promise<Design | null>} */
export async function storedDesign(identifier) {
  const found = await stored("readonly", (drafts) => drafts.get(identifier)).catch(() => null);
  return found?.format === FORMAT && found.version === VERSION ? found.design : null;
}

export class Draft {
  /** The chosen item's id, or 0. */
  selected = 0;
  /** Which colour of the chosen item the next tap on the picture sets. @type {"fill" | "accent" | null} */
  picking = null;
  /** @type {Design[]} */
  past = [];
  /** @type {Design[]} */
  future = [];
  /** @type {"untouched" | "saving" | "kept" | "at risk" | "installed"} */
  safety = "untouched";
  /** @type {Map<() => void, Element>} */
  #watchers = new Map();
  /** @type {unknown} */
  #gesture;
  #warn = (/** @type {Event} */ event) => event.preventDefault();

  /** @param {string} identifier @param {Design} design */
  constructor(identifier, design) {
    this.identifier = identifier;
    this.design = design;
  }

  get item() {
    return this.design.items.find(({ id }) => id === this.selected);
  }

  /**
   * Calls `update` now, and after each change while the element is in the document.
   * @template {Element} E
   * @param {E} element @param {() => void} update
   */
  watch(element, update) {
    this.#watchers.set(update, element);
    update();
    return element;
  }

  /** @param {number} id @param {Draft["picking"]} [picking] */
  select(id, picking = null) {
    [this.selected, this.picking, this.#gesture] = [id, picking, undefined];
    this.#tell();
  }

  /** @param {Design} design @param {unknown} [gesture] Consecutive edits with the same gesture are undone together. */
  edit(design, gesture) {
    if (gesture === undefined || gesture !== this.#gesture) this.past = [...this.past, this.design].slice(-MOST_UNDO);
    this.future = [];
    this.#become(design, gesture);
  }

  /** @param {"undo" | "redo"} way */
  travel(way) {
    const [from, to] = way === "undo" ? [this.past, this.future] : [this.future, this.past];
    const design = from.pop();
    if (!design) return;
    to.push(this.design);
    this.#become(design);
  }

  /**
   * Deletes the stored draft once `design` is installed, so the next visit starts from the installed panel.
   * @param {Design} design
   */
  async installed(design) {
    if (design !== this.design) return;
    await stored("readwrite", (drafts) => drafts.delete(this.identifier)).catch(() => {});
    if (design === this.design) this.#mark("installed");
  }

  /** @param {Design} design @param {unknown} [gesture] */
  #become(design, gesture) {
    [this.design, this.#gesture] = [design, gesture];
    if (!this.item) this.picking = null;
    if (this.safety === "saving") this.#tell();
    else this.#save();
  }

  /** Stores the latest design, one write at a time, however fast the edits come. */
  async #save() {
    const warned = this.safety === "at risk";
    this.#mark("saving");
    try {
      for (let design = null; design !== this.design; ) {
        design = this.design;
        const record = { format: FORMAT, version: VERSION, design };
        await stored("readwrite", (drafts) => drafts.put(record, this.identifier));
      }
      this.#mark("kept");
    } catch {
      if (!warned) toast(tr("This browser cannot keep the draft. Install or export it before you leave."), "warning");
      this.#mark("at risk");
    }
  }

  /** @param {Draft["safety"]} safety */
  #mark(safety) {
    this.safety = safety;
    if (safety === "saving" || safety === "at risk") addEventListener("beforeunload", this.#warn);
    else removeEventListener("beforeunload", this.#warn);
    this.#tell();
  }

  #tell() {
    for (const [update, element] of this.#watchers) {
      if (element.isConnected) update();
      else this.#watchers.delete(update);
    }
  }
}
