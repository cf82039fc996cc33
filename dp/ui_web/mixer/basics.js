// A track's name, colour, mono switch, polarity, delay and place.

import { text } from "../core/bind.js";
import { card, div, h } from "../core/dom.js";
import { MICROPHONE } from "../core/effects.js";
import { DELAY } from "../core/faders.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton, button, lit, needs, toggle } from "../widgets/buttons.js";
import { ask } from "../widgets/dialogs.js";
import { typeableFader } from "../widgets/typed.js";
import { askNumber, confirm, opener } from "./choosing.js";
import { GAIN, gainText, PAN, panText, trackOf, tracksOf } from "./tracks.js";

/** @import { AppState } from "../core/state.js" */

const PALETTE = {
  [tr("Blue")]: "#4fc3f7",
  [tr("Orange")]: "#ffb74d",
  [tr("Green")]: "#81c784",
  [tr("Purple")]: "#ba68c8",
  [tr("Red")]: "#e57373",
  [tr("Teal")]: "#4db6ac",
  [tr("Yellow")]: "#fff176",
  [tr("Grey")]: "#90a4ae",
};

/** @param {number} track */
function swatches(track) {
  const buttons = Object.entries(PALETTE).map(([name, colour]) => {
    const swatch = actionButton("", "set_track", () => ({ track, colour }), { "aria-label": name });
    swatch.style.background = colour;
    return lit(swatch, (state) => trackOf(state, track).colour.toLowerCase() === colour);
  });
  return h("div", { class: "swatches", role: "group", "aria-label": tr("Colour") }, ...buttons);
}

/** Gain, pan and delay faders. Unlike the strip's, their values can be typed. @param {number} track */
const levels = (track) =>
  div(
    "faders",
    typeableFader({
      label: tr("Gain"),
      scale: GAIN,
      value: (state) => trackOf(state, track).gain_db,
      display: gainText,
      action: "set_track_gain",
      params: (value) => ({ track, value }),
    }),
    typeableFader({
      label: tr("Pan"),
      scale: PAN,
      value: (state) => trackOf(state, track).pan,
      display: panText,
      action: "set_track_pan",
      params: (value) => ({ track, value }),
    }),
    typeableFader({
      label: tr("Delay"),
      scale: DELAY,
      value: (state) => trackOf(state, track).delay_ms,
      display: (ms) => `${Number(ms.toFixed(1))} ms`,
      action: "set_track",
      params: (ms) => ({ track, delay_ms: Number(ms.toFixed(1)) }),
    }),
  );

/** @param {number} track */
function arranging(track) {
  const index = (/** @type {AppState} */ state) => tracksOf(state).findIndex(({ id }) => id === track);
  const moveTo = (/** @type {number} */ to) => session.act("move_track", { track, to });
  /** @param {string} label @param {number} step */
  const mover = (label, step) =>
    needs(
      "move_track",
      button(label, () => moveTo(index(session.state) + step)),
      (state) => index(state) + step > 0 && index(state) + step < tracksOf(state).length,
    );
  function askPlace() {
    const range = { minimum: 2, maximum: tracksOf(session.state).length };
    askNumber(tr("Place"), index(session.state) + 1, range, (place) => moveTo(Math.round(place) - 1));
  }
  async function remove() {
    if ((await session.act("remove_track", { track })).ok) location.replace("#/mixer");
  }
  const place = opener(
    text((state) => tr("Place {number}", { number: index(state) + 1 })),
    "move_track",
    askPlace,
  );
  const sure = () =>
    confirm(tr("Remove this track?"), tr("Its connections go with it. Undo brings them back."), tr("Remove"), remove);
  return div(
    "choices",
    mover(tr("Move left"), -1),
    place,
    mover(tr("Move right"), 1),
    opener(tr("Remove"), "remove_track", sure, "removes"),
  );
}

/** @param {number} track */
export function basicsTab(track) {
  const rename = () =>
    ask(tr("Name this track"), trackOf(session.state, track).name, (name) => session.act("set_track", { track, name }));
  /** @param {string} label @param {"mono" | "inverted"} field */
  const flag = (label, field) =>
    toggle(
      label,
      "set_track",
      (state) => trackOf(state, track)[field],
      (on) => ({ track, [field]: on }),
      { words: [tr("off"), tr("on")] },
    );
  return card(
    tr("Track"),
    opener(tr("Rename"), "set_track", rename),
    swatches(track),
    div("row", flag(tr("Mono"), "mono"), flag(tr("Invert polarity"), "inverted")),
    levels(track),
    track !== MICROPHONE && arranging(track),
  );
}
