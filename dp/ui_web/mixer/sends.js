// A track's sends: to which bus, from where in the chain, how loud and how far to one side.

import { bind, each, text } from "../core/bind.js";
import { card, div, fill, h } from "../core/dom.js";
import { chainOf, labelOf } from "../core/effects.js";
import { session } from "../core/session.js";
import { actionButton, button, lit, needs } from "../widgets/buttons.js";
import { menu } from "../widgets/dialogs.js";
import { fader } from "../widgets/fader.js";
import { opener, pickBus } from "./choosing.js";
import { GAIN, gainText, PAN, panText, trackOf } from "./tracks.js";

/** @import { AppState, Send } from "../core/state.js" */
/** @typedef {{ label: string, tap: Send["tap"], effect: number }} Tap */

/** In the order that the sound passes them. @param {AppState} state @param {number} track @returns {Tap[]} */
function tapsOf(state, track) {
  /** @type {Tap[]} */
  const effects = chainOf(state, track).map((effect, place) => ({
    label: `After ${labelOf(state, effect)}`,
    tap: "after_effect",
    effect: place,
  }));
  return [
    { label: "Before the effects", tap: "pre_chain", effect: 0 },
    ...effects,
    { label: "Before the fader", tap: "pre_fader", effect: 0 },
    { label: "After the fader", tap: "post_fader", effect: 0 },
  ];
}

/** @param {Send | undefined} send @param {Tap} at */
const isFrom = (send, at) => send?.tap === at.tap && (at.tap !== "after_effect" || send.effect === at.effect);

/** @param {number} track @param {number} to */
function sendCard(track, to) {
  const send = (/** @type {AppState} */ state) => trackOf(state, track).sends.find((one) => one.to === to);
  /** @param {Tap} at */
  const tapButton = (at) =>
    lit(
      actionButton(at.label, "set_send", () => ({ track, to, tap: at.tap, effect: at.effect })),
      (state) => isFrom(send(state), at),
    );
  const from = text(
    (state) => tapsOf(state, track).find((at) => isFrom(send(state), at))?.label ?? "After the last effect",
  );
  const tap = button(from, () => menu("Send from", tapsOf(session.state, track).map(tapButton)));
  const remove = actionButton("✕", "remove_send", () => ({ track, to }), {
    class: "fixed narrow",
    "aria-label": "Remove send",
  });
  const gain = fader({
    label: "Gain",
    scale: GAIN,
    value: (state) => send(state)?.gain_db ?? 0,
    display: gainText,
    action: "set_send_gain",
    params: (value) => ({ track, to, value }),
  });
  const pan = fader({
    label: "Pan",
    scale: PAN,
    value: (state) => send(state)?.pan ?? 0,
    display: panText,
    action: "set_send",
    params: (value) => ({ track, to, pan: value }),
  });
  const title = h("h2");
  const element = card("Send", div("row", title, needs("set_send", tap), remove), div("row", gain, pan));
  return bind(
    element,
    (state) => `To ${trackOf(state, to).name}`,
    (name) => {
      element.ariaLabel = name;
      fill(title, name);
    },
  );
}

/** @param {number} track */
export function sendsTab(track) {
  if (trackOf(session.state, track).kind === "output") {
    return card("Sends", h("p", { class: "note" }, "An output bus is a finished mix, and has no sends."));
  }
  const targets = (/** @type {AppState} */ state) => trackOf(state, track).sends.map(({ to }) => to);
  const add = () =>
    pickBus("Send to", (to) => session.act("set_send", { track, to }), [track, ...targets(session.state)]);
  return div(
    "stack",
    card(
      "Sends",
      h("p", { class: "note" }, "A send gives a bus a copy of this track, at a level of its own."),
      opener("+ Add send", "set_send", add, "accent"),
    ),
    each(div("stack"), targets, (to) => sendCard(track, to)),
  );
}
