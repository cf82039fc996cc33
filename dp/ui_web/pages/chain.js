// The effects of any track.

import { each, text } from "../core/bind.js";
import { card, div, h } from "../core/dom.js";
import { chainOf, effectOf, MICROPHONE, placeOf, statusOf } from "../core/effects.js";
import { icon, withIcon } from "../core/icons.js";
import { tr, trMessage } from "../core/language.js";
import { descriptionOf, nameOf, summary } from "../core/readouts.js";
import { session } from "../core/session.js";
import { button, needs, toggle } from "../widgets/buttons.js";
import { described } from "../widgets/described.js";
import { switchButton } from "../widgets/switch.js";

/** @import { AppState, Effect } from "../core/state.js" */

const sheets = () => import("./chain-sheets.js");

/** @param {number} track @param {number} id */
export const moreButton = (track, id) =>
  button(icon("ellipsis"), async () => (await sheets()).effectMenu(track, id), {
    class: "fixed narrow",
    "aria-label": tr("More"),
  });

/** @param {number} track @param {number} id */
function effectRow(track, id) {
  /** @param {(state: AppState, effect: Effect) => string} describe */
  const about = (describe) =>
    text((state) => {
      const effect = effectOf(state, track, id);
      return effect ? describe(state, effect) : "";
    });
  const line = about((state, effect) =>
    effect.active ? trMessage(statusOf(state, id)?.reason ?? "") || summary(state, effect) : tr("Not active"),
  );
  const kind = effectOf(session.state, track, id)?.kind ?? "";
  const on = switchButton(
    tr("On"),
    "plugin_bypass",
    (state) => !effectOf(state, track, id)?.bypassed,
    (on, state) => ({ ...placeOf(state, track, id), bypassed: !on }),
  );
  const link = h("a", { href: `#/effect/${track}/${id}` }, described(descriptionOf(kind).icon, about(nameOf), line));
  return h("li", { class: "effect" }, link, on, moreButton(track, id));
}

/** @param {number} track */
export function chainList(track) {
  const effects = each(
    h("ol", { class: "stack" }),
    (state) => chainOf(state, track).map(({ id }) => id),
    (id) => effectRow(track, id),
  );
  const add = needs(
    "add_effect",
    button(withIcon("plus", tr("Add effect")), async () => (await sheets()).catalogue(track), { class: "accent" }),
  );
  const bypassAll =
    track === MICROPHONE &&
    toggle(
      tr("Bypass all"),
      "master_bypass",
      (state) => state.setup.master_bypass,
      (bypassed) => ({ bypassed }),
      { class: "orange" },
    );
  return card(tr("Effects"), effects, div("row", add, bypassAll));
}
