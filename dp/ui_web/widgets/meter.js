// A level bar with a falling peak. It is moved by transforms, which need no layout.

import { everyFrame } from "../core/bind.js";
import { div, fill, h } from "../core/dom.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";

/** @import { Level, Telemetry } from "../core/state.js" */

export const FLOOR_DB = -60;
export const HOT_DB = -3;
const FALL_DB_PER_S = 30;
const HOLD_S = 1;

/** Turns a few readings a second into a falling bar and a held peak. */
export class Ballistics {
  bar = FLOOR_DB;
  peak = FLOOR_DB;
  #heldFor = 0;

  /** @param {Level | undefined} level @param {number} seconds */
  follow(level, seconds) {
    const now = Math.min(0, Math.max(FLOOR_DB, session.online && level ? level.peak_db : FLOOR_DB));
    this.bar = Math.max(now, this.bar - FALL_DB_PER_S * seconds);
    this.#heldFor = now >= this.peak ? 0 : this.#heldFor + seconds;
    this.peak = this.#heldFor > HOLD_S ? this.bar : Math.max(now, this.peak);
  }
}

/** @param {string} label @param {(telemetry: Telemetry) => Level | undefined} select */
export function meter(label, select) {
  const [shade, reading, levels] = [div("shade"), h("span", { class: "reading" }), new Ballistics()];
  const element = h(
    "div",
    {
      class: "meter",
      role: "meter",
      "aria-label": tr("{label} level", { label }),
      "aria-valuemin": FLOOR_DB,
      "aria-valuemax": 0,
    },
    h("span", { class: "label" }, label),
    div("bar", shade),
    reading,
  );
  return everyFrame(element, (seconds) => {
    levels.follow(select(session.telemetry), seconds);
    shade.style.transform = `scaleX(${levels.bar / FLOOR_DB})`;
    const peak = Math.round(levels.peak);
    if (String(peak) === element.getAttribute("aria-valuenow")) return;
    element.setAttribute("aria-valuenow", String(peak));
    element.classList.toggle("hot", peak >= HOT_DB);
    fill(reading, peak > FLOOR_DB ? `${peak} dB` : "–");
  });
}
