// Sheets that ask for a track, a device's channels, a number or a confirmation.

import { rebuilt } from "../core/bind.js";
import { div, h } from "../core/dom.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { button, needs } from "../widgets/buttons.js";
import { ask, searchable, sheet, toast } from "../widgets/dialogs.js";
import { KINDS, placeText, tracksOf } from "./tracks.js";

/** @import { Actions, AppState, Track } from "../core/state.js" */
/** @typedef {{ label: string, detail?: string, choose: () => void }} Choice */

const MOST_CHANNELS = 64;

/** A button with a second line. @param {Choice} choice */
export function option({ label, detail, choose }) {
  const control = button(label, choose);
  if (detail) control.append(h("span", { class: "detail" }, detail));
  return control;
}

/**
 * A button that opens a sheet, and is enabled only while `action`, which the sheet sends, is allowed.
 * @param {string | Node} label @param {keyof Actions} action @param {() => void} open @param {string} [classes]
 */
export const opener = (label, action, open, classes) => needs(action, button(label, open, { class: classes }));

/** @param {string} title @param {(state: AppState) => Choice[]} select @param {string} ifNone */
export function pick(title, select, ifNone) {
  sheet(title, (close) => {
    /** @param {Choice} choice */
    function build(choice) {
      const control = option(choice);
      control.addEventListener("click", close);
      return control;
    }
    const list = rebuilt(div("stack"), select, (choices) => [
      !choices.length && h("p", { class: "note" }, ifNone),
      searchable(tr("Search"), choices, ({ label, detail = "" }) => `${label} ${detail}`, build),
    ]);
    return [list];
  });
}

/** @param {string} title @param {(id: number) => void} choose @param {(track: Track) => boolean} [fits] */
export function pickTrack(title, choose, fits = () => true) {
  const choices = (/** @type {AppState} */ state) =>
    tracksOf(state)
      .filter(fits)
      .map(({ id, name, kind }) => ({ label: name, detail: `${id} · ${KINDS[kind][0]}`, choose: () => choose(id) }));
  pick(title, choices, tr("There is none to choose. Add one with Add, under the strips."));
}

/** @param {string} title @param {(id: number) => void} choose @param {number[]} exceptFor */
export const pickBus = (title, choose, exceptFor) =>
  pickTrack(title, choose, ({ id, kind }) => kind !== "audio" && !exceptFor.includes(id));

/** @param {AppState} state @param {"input" | "output"} side */
export const deviceInUse = (state, side) => state.status.stand_ins[side] || state.devices[side];

/** @param {"input" | "output"} side @param {(place: string) => void} choose */
export function pickChannels(side, choose) {
  const counts = session.state.status.available
    .filter(({ name }) => name === deviceInUse(session.state, side))
    .map((device) => device[`${side}s`]);
  const length = counts.length ? Math.min(MOST_CHANNELS, Math.max(...counts)) : 2;
  const singles = Array.from({ length }, (_, index) => index + 1);
  const pairs = singles.filter((n) => n % 2 === 0).map((n) => `${n - 1}-${n}`);
  const choices = [...pairs, ...singles.map(String)].map((at) => ({ label: placeText(at), choose: () => choose(at) }));
  pick(
    tr("Channels of the {side} device", { side: tr(side) }),
    () => choices,
    tr("It has none. Choose another device."),
  );
}

/**
 * @param {string} title @param {number} now @param {{ minimum: number, maximum: number }} range
 * @param {(value: number) => void} done
 */
export function askNumber(title, now, { minimum, maximum }, done) {
  ask(title, String(now), (answer) => {
    const value = answer.trim() ? Number(answer.replace(",", ".")) : Number.NaN;
    if (value >= minimum && value <= maximum) done(value);
    else toast(tr("{title} must be a number from {minimum} to {maximum}.", { title, minimum, maximum }), "warning");
  });
}

/** @param {string} title @param {string} consequence @param {string} verb @param {() => void} done */
export function confirm(title, consequence, verb, done) {
  sheet(title, (close) => {
    const agree = button(verb, done, { class: "accent" });
    agree.addEventListener("click", close);
    return [h("p", {}, consequence), div("row", button(tr("Cancel"), close), agree)];
  });
}
