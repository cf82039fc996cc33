// The effects of any track, and the catalogue to add more from.

import { bind, each, text } from "../core/bind.js";
import { card, div, h } from "../core/dom.js";
import { CATEGORIES } from "../core/editors.js";
import { chainOf, effectOf, MICROPHONE, placeOf, statusOf } from "../core/effects.js";
import { icon, withIcon } from "../core/icons.js";
import { tr, trMessage } from "../core/language.js";
import { descriptionOf, nameOf, summary } from "../core/readouts.js";
import { session } from "../core/session.js";
import { actionButton, button, needs, toggle } from "../widgets/buttons.js";
import { ask, menu, searchable, sheet } from "../widgets/dialogs.js";
import { switchButton } from "../widgets/switch.js";

/** @import { IconName } from "../core/icons.js" */
/** @import { AppState, Effect } from "../core/state.js" */

/** An icon, a name and one line under it. @param {IconName} name @param {string | Node} title @param {string | Node} line */
export const described = (name, title, line) =>
  div("described", icon(name), div("", h("span", { class: "name" }, title), h("span", { class: "detail" }, line)));

/** @param {number} track @param {number} id */
function effectMenu(track, id) {
  const effect = effectOf(session.state, track, id);
  if (!effect) return;
  const place = () => placeOf(session.state, track, id);
  /** @param {string} label @param {number} step */
  const mover = (label, step) =>
    actionButton(label, "move_effect", () => ({ ...place(), to: Math.max(0, place().index + step) }));
  /** Someone else may remove the effect, or change the slot. @param {HTMLDialogElement} dialog */
  const closeWithEffect = (dialog) =>
    bind(
      dialog,
      (state) => !effectOf(state, track, id),
      (isGone) => isGone && dialog.close(),
    );
  const rename = () =>
    closeWithEffect(
      ask(tr("Name this effect"), effect.name, (name) => session.act("rename_effect", { ...place(), name })),
    );
  const choices = [
    mover(tr("Move up"), -1),
    mover(tr("Move down"), 1),
    needs("rename_effect", button(tr("Rename"), rename)),
    actionButton(tr("Reset to defaults"), "reset_parameters", place),
    actionButton(tr("Remove"), "remove_effect", place),
  ];
  closeWithEffect(menu(nameOf(session.state, effect), choices));
}

/** @param {number} track @param {number} id */
export const moreButton = (track, id) =>
  button(icon("ellipsis"), () => effectMenu(track, id), { class: "fixed narrow", "aria-label": tr("More") });

/** @param {number} track @param {number} id */
function effectRow(track, id) {
  /** @param {(state: AppState, effect: Effect) => string} describe */
  const about = (describe) =>
    text((state) => {
      const effect = effectOf(state, track, id);
      return effect ? describe(state, effect) : "";
    });
  const line = about((state, effect) => trMessage(statusOf(state, id)?.reason ?? "") || summary(state, effect));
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
function catalogue(track) {
  const { catalogue: kinds, status } = session.state;
  const plugins = [...new Map(status.scan.plugins.map(({ name, vendor }) => [name, vendor]))];
  sheet(tr("Add an effect"), (close) => {
    /** @param {Node} label @param {() => unknown} add */
    const choice = (label, add) =>
      button(label, () => {
        close();
        add();
      });
    const builtIn = Object.entries(CATEGORIES).flatMap(([category, descriptions]) => [
      h("h3", {}, tr(category)),
      div(
        "choices",
        ...Object.entries(descriptions).map(([kind, { icon, line }]) =>
          choice(described(icon, tr(kinds[kind]?.label ?? kind), tr(line)), () =>
            session.act("add_effect", { track, kind }),
          ),
        ),
      ),
    ]);
    const found = searchable(
      tr("Search by name or vendor"),
      plugins,
      (plugin) => plugin.join(" "),
      ([name, vendor]) => choice(described("plug", name, vendor), () => session.act("add_plugin", { track, name })),
    );
    return [...builtIn, plugins.length > 0 && h("h3", {}, tr("Plugins")), found];
  }).classList.add("catalogue");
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
    button(withIcon("plus", tr("Add effect")), () => catalogue(track), { class: "accent" }),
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
