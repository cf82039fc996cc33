// An effect's menu, and the catalogue to add more from. They are loaded when one is first opened.

import { bind } from "../core/bind.js";
import { div, h } from "../core/dom.js";
import { CATEGORIES } from "../core/editors.js";
import { effectOf, placeOf } from "../core/effects.js";
import { tr } from "../core/language.js";
import { nameOf } from "../core/readouts.js";
import { session } from "../core/session.js";
import { actionButton, button, needs } from "../widgets/buttons.js";
import { described } from "../widgets/described.js";
import { ask, menu, searchable, sheet } from "../widgets/dialogs.js";

/** @param {number} track @param {number} id */
export function effectMenu(track, id) {
  const effect = effectOf(session.state, track, id);
  if (!effect) return;
  const place = () => placeOf(session.state, track, id);
  /** @param {string} label @param {number} step */
  const mover = (label, step) =>
    actionButton(label, "move_effect", () => ({ ...place(), to: Math.max(0, place().index + step) }));
  /**
   * Closes the dialog if the effect goes, as when someone else removes it or changes the slot.
   * @param {HTMLDialogElement} dialog
   */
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
    actionButton(effect.active ? tr("Deactivate") : tr("Activate"), "effect_active", () => ({
      ...place(),
      enabled: !effect.active,
    })),
    actionButton(tr("Remove"), "remove_effect", place),
  ];
  closeWithEffect(menu(nameOf(session.state, effect), choices));
}

/** @param {number} track */
export function catalogue(track) {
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
        "kinds",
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
