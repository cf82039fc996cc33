// A track's sends: to which bus, from where in the chain, how loud and how far to one side.

import { bind, each, text } from "../core/bind.js";
import { card, div, fill, h } from "../core/dom.js";
import { chainOf, labelOf } from "../core/effects.js";
import { icon, withIcon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton, button, lit, needs } from "../widgets/buttons.js";
import { ask, menu } from "../widgets/dialogs.js";
import { typeableFader } from "../widgets/typed.js";
import { opener, pickBus } from "./choosing.js";
import { GAIN, gainText, PAN, panText, trackOf } from "./tracks.js";

/** @import { AppState, Send } from "../core/state.js" */
/** @typedef {{ label: string, tap: Send["tap"], effect: number }} Tap */

/**
 * Returns the points that a send can tap, in signal order.
 * @param {AppState} state @param {number} track @returns {Tap[]}
 */
function tapsOf(state, track) {
  /** @type {Tap[]} */
  const effects = chainOf(state, track).map((effect, place) => ({
    label: tr("After {effect}", { effect: labelOf(state, effect) }),
    tap: "after_effect",
    effect: place,
  }));
  return [
    { label: tr("Before the effects"), tap: "pre_chain", effect: 0 },
    ...effects,
    { label: tr("Before the fader"), tap: "pre_fader", effect: 0 },
    { label: tr("After the fader"), tap: "post_fader", effect: 0 },
  ];
}

/** @param {Send | undefined} send @param {Tap} at */
const isFrom = (send, at) => send?.tap === at.tap && (at.tap !== "after_effect" || send.effect === at.effect);

/** @param {number} track @param {number} to @param {string} name */
function sendCard(track, to, name) {
  const send = (/** @type {AppState} */ state) =>
    trackOf(state, track).sends.find((one) => one.to === to && one.name === name);
  /** @param {Tap} at */
  const tapButton = (at) =>
    lit(
      actionButton(at.label, "set_send", () => ({ track, to, name, tap: at.tap, effect: at.effect })),
      (state) => isFrom(send(state), at),
    );
  const from = text(
    (state) => tapsOf(state, track).find((at) => isFrom(send(state), at))?.label ?? tr("After the last effect"),
  );
  const tap = button(from, () => menu(tr("Send from"), tapsOf(session.state, track).map(tapButton)));
  const remove = actionButton(icon("x"), "remove_send", () => ({ track, to, name }), {
    class: "fixed narrow",
    "aria-label": tr("Remove send"),
  });
  const gain = typeableFader({
    label: tr("Gain"),
    scale: GAIN,
    value: (state) => send(state)?.gain_db ?? 0,
    display: gainText,
    action: "set_send_gain",
    params: (value) => ({ track, to, name, value }),
  });
  const pan = typeableFader({
    label: tr("Pan"),
    scale: PAN,
    value: (state) => send(state)?.pan ?? 0,
    display: panText,
    action: "set_send",
    params: (value) => ({ track, to, name, pan: value }),
  });
  const askName = () =>
    ask(tr("Name this send"), name, (rename) => session.act("set_send", { track, to, name, rename }));
  const naming = button(icon("pencil"), askName, { class: "fixed narrow", "aria-label": tr("Name this send") });
  const title = h("h2");
  const element = card(
    tr("Send"),
    div("row", title, needs("set_send", tap), needs("set_send", naming), remove),
    div("faders", gain, pan),
  );
  return bind(
    element,
    (state) => tr("To {name}", { name: trackOf(state, to).name }) + (name && `: ${name}`),
    (words) => {
      element.ariaLabel = words;
      fill(title, words);
    },
  );
}

/** @param {number} track */
export function sendsTab(track) {
  if (trackOf(session.state, track).kind === "output") {
    return card(tr("Sends"), h("p", { class: "note" }, tr("An output bus is a finished mix, and has no sends.")));
  }
  const targets = (/** @type {AppState} */ state) =>
    trackOf(state, track).sends.map(({ to, name }) => JSON.stringify([to, name]));
  /** The second send to a bus is called 2, and so on. @param {number} to */
  function addSend(to) {
    let name = "";
    for (let number = 2; targets(session.state).includes(JSON.stringify([to, name])); number++) name = String(number);
    session.act("set_send", { track, to, name });
  }
  const add = () => pickBus(tr("Send to"), addSend, [track]);
  return div(
    "stack",
    card(
      tr("Sends"),
      h("p", { class: "note" }, tr("A send gives a bus a copy of this track, at a level of its own.")),
      opener(withIcon("plus", tr("Add send")), "set_send", add, "accent"),
    ),
    each(div("stack"), targets, (key) => sendCard(track, .../** @type {[number, string]} */ (JSON.parse(key)))),
  );
}
