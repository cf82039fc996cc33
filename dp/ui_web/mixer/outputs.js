// Where a track goes after its fader, and where the solo bus plays.

import { each, text } from "../core/bind.js";
import { card, div, h } from "../core/dom.js";
import { withIcon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton, button, lit, needs, toggle } from "../widgets/buttons.js";
import { ask, sheet } from "../widgets/dialogs.js";
import { opener, pickBus, pickChannels } from "./choosing.js";
import { administers, FEEDS, placeText, trackOf, tracksOf } from "./tracks.js";

/** @import { Actions, AppState } from "../core/state.js" */

/** How many buses are shown as switches. Later ones are in a menu, unless the track already feeds them. */
const BUSES_IN_REACH = 7;

/**
 * @param {"feed_output" | "feed_solo"} action @param {(state: AppState) => string[]} select
 * @param {{ track?: number }} which
 */
function feeds(action, select, which) {
  /** @param {string} to */
  function feed(to) {
    const control = toggle(
      placeText(to),
      action,
      (state) => select(state).includes(to),
      (enabled) => ({ ...which, to, enabled }),
      { class: "green", words: [tr("off"), tr("on")] },
    );
    // The toggle enables itself whenever its action is allowed, but a disabled fieldset overrules that.
    return to.startsWith("uxd:") && !administers() ? h("fieldset", { disabled: true }, control) : control;
  }
  const switches = each(div("choices"), (state) => [...new Set([...FEEDS.keys(), ...select(state)])], feed);
  const add = (/** @type {string} */ to) => session.act(action, { ...which, to, enabled: true });
  const askAddress = () => ask(tr("UXD1 address on dp's machine"), "", (address) => add(`uxd:${address}`));
  return [
    switches,
    div(
      "row",
      opener(withIcon("plus", tr("Channels")), action, () => pickChannels("output", add)),
      needs(action, button(withIcon("plus", tr("UXD1 address")), askAddress), administers),
    ),
  ];
}

/** @param {number} track */
function buses(track) {
  const goesTo = (/** @type {AppState} */ state, /** @type {number} */ to) =>
    trackOf(state, track).outputs.includes(to);
  const inReach = (/** @type {AppState} */ state) =>
    tracksOf(state)
      .filter(({ id, kind }) => kind !== "audio" && id !== track)
      .map(({ id }) => id)
      .filter((id, place) => place < BUSES_IN_REACH || goesTo(state, id));
  const switches = each(div("choices"), inReach, (to) => {
    const name = text((state) => trackOf(state, to).name);
    /** @returns {Actions["connect_track"]} */
    const params = () => ({ track, to, enabled: control.ariaPressed !== "true" });
    const control = actionButton(name, "connect_track", params, { class: "green" });
    control.append(text((state) => (goesTo(state, to) ? tr("on") : tr("off")), "detail"));
    return lit(control, (state) => goesTo(state, to));
  });
  const connect = (/** @type {number} */ to) => session.act("connect_track", { track, to, enabled: true });
  const another = () => pickBus(tr("Go to a bus"), connect, [track, ...trackOf(session.state, track).outputs]);
  return card(
    tr("To buses"),
    h("h2", {}, tr("To buses")),
    switches,
    opener(withIcon("plus", tr("Another bus")), "connect_track", another),
  );
}

/** @param {number} track */
export function outputsTab(track) {
  const ways = feeds("feed_output", (state) => trackOf(state, track).feeds, { track });
  return div(
    "stack",
    trackOf(session.state, track).kind !== "output" && buses(track),
    card(tr("Out of dp"), h("h2", {}, tr("Out of dp")), ...ways),
  );
}

export function openSoloFeeds() {
  sheet(tr("Where solo plays"), () => [
    h(
      "p",
      { class: "note" },
      tr("While a track is soloed, these play it from before its fader, in place of their mix."),
    ),
    ...feeds("feed_solo", (state) => state.setup.mixer.solo_feeds, {}),
  ]);
}
