// The effects of any track, and the catalogue to add more from.

import { bind, each, text } from "../core/bind.js";
import { card, div, h } from "../core/dom.js";
import {
  chainOf,
  displayOf,
  effectOf,
  labelOf,
  MICROPHONE,
  parametersOf,
  placeOf,
  settingOf,
  statusOf,
} from "../core/effects.js";
import { session } from "../core/session.js";
import { actionButton, button, needs, toggle } from "../widgets/buttons.js";
import { ask, menu, searchable, sheet } from "../widgets/dialogs.js";

/** @import { AppState, Effect } from "../core/state.js" */

/** @param {AppState} state @param {Effect} effect */
function summary(state, effect) {
  if (effect.plugin) return statusOf(state, effect.id)?.reason || "Plugin";
  const telling = parametersOf(state, effect).filter(({ choices }) => choices.length !== 2);
  return telling
    .slice(0, 2)
    .map((parameter) => `${parameter.label} ${displayOf(state, effect.id, parameter, settingOf(effect, parameter))}`)
    .join(", ");
}

/** @param {number} track @param {number} id */
export function effectMenu(track, id) {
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
    closeWithEffect(ask("Name this effect", effect.name, (name) => session.act("rename_effect", { ...place(), name })));
  const choices = [
    mover("Move up", -1),
    mover("Move down", 1),
    needs("rename_effect", button("Rename", rename)),
    actionButton("Remove", "remove_effect", place),
  ];
  closeWithEffect(menu(labelOf(session.state, effect), choices));
}

/** @param {number} track @param {number} id */
export function bypassButton(track, id) {
  return toggle(
    "On",
    "plugin_bypass",
    (state) => !effectOf(state, track, id)?.bypassed,
    (on, state) => ({ ...placeOf(state, track, id), bypassed: !on }),
    { class: "fixed narrow" },
  );
}

/** @param {number} track @param {number} id */
function effectRow(track, id) {
  /** @param {(state: AppState, effect: Effect) => string} describe @param {string} classes */
  const about = (describe, classes) =>
    text((state) => {
      const effect = effectOf(state, track, id);
      return effect ? describe(state, effect) : "";
    }, classes);
  return h(
    "li",
    { class: "effect" },
    h("a", { href: `#/effect/${track}/${id}` }, about(labelOf, "name"), about(summary, "detail")),
    bypassButton(track, id),
    button("⋯", () => effectMenu(track, id), { class: "fixed narrow", "aria-label": "More" }),
  );
}

/** @param {number} track */
function catalogue(track) {
  const { catalogue: kinds, status } = session.state;
  const plugins = new Map(status.scan.plugins.map(({ name, vendor }) => [name, vendor]));
  const choices = [
    ...Object.entries(kinds).map(([kind, { label }]) => ({
      label,
      add: () => session.act("add_effect", { track, kind }),
    })),
    ...[...plugins].map(([name, vendor]) => ({
      label: `${name} · ${vendor}`,
      add: () => session.act("add_plugin", { track, name }),
    })),
  ];
  sheet("Add an effect", (close) => [
    searchable(
      "Search effects and plugins",
      choices,
      ({ label }) => label,
      ({ label, add }) =>
        button(label, () => {
          close();
          add();
        }),
    ),
  ]);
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
    button("+ Add effect", () => catalogue(track), { class: "accent" }),
  );
  const bypassAll =
    track === MICROPHONE &&
    toggle(
      "Bypass all",
      "master_bypass",
      (state) => state.setup.master_bypass,
      (bypassed) => ({ bypassed }),
      { class: "orange" },
    );
  return card("Effects", effects, div("row", add, bypassAll));
}
