// Naming, copying and filling the slots.

import { text } from "../core/bind.js";
import { h } from "../core/dom.js";
import { AUTO, labelOf, SLOT_LABELS, slotSummary } from "../core/effects.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton, button, needs } from "../widgets/buttons.js";
import { ask, menu } from "../widgets/dialogs.js";
import { section } from "../widgets/forms.js";
import { exportButton, importButton } from "./files.js";

/** @import { AppState } from "../core/state.js" */

/** @param {HTMLButtonElement} control @param {(state: AppState) => string} detail */
function detailed(control, detail) {
  control.append(text(detail, "detail"));
  return control;
}

/** @param {number} slot */
const starters = (slot) =>
  Object.entries(session.state.starters).map(([name, starter]) =>
    detailed(
      actionButton(tr(starter.name), "load_starter", () => ({ name, slot })),
      (state) => starter.chain.map((effect) => labelOf(state, effect)).join(", "),
    ),
  );

/** @param {number} slot */
const targets = (slot) =>
  [...SLOT_LABELS.entries()]
    .filter(([to]) => to !== slot)
    .map(([to, label]) =>
      detailed(
        actionButton(label, "copy_slot", () => ({ slot, to })),
        (state) => slotSummary(state, to),
      ),
    );

/** @param {number} slot */
function slotMenu(slot) {
  const label = SLOT_LABELS[slot];
  const rename = () =>
    ask(tr("Name slot {label}", { label }), session.state.setup.slots[slot]?.name ?? "", (name) =>
      session.act("rename_slot", { slot, name }),
    );
  menu(tr("Slot {label}", { label }), [
    slot === AUTO
      ? actionButton(tr("Reset to defaults"), "reset_auto", () => ({}))
      : needs("rename_slot", button(tr("Rename"), rename)),
    needs(
      "load_starter",
      button(tr("Load a starting preset"), () => menu(tr("Starting presets"), starters(slot))),
    ),
    needs(
      "copy_slot",
      button(tr("Copy to another slot"), () => menu(tr("Copy {label} over", { label }), targets(slot))),
    ),
    importButton(tr("Import"), tr("It replaces slot {label}.", { label }), slot),
    exportButton(tr("Export"), `slot/${slot}`, `slot_${label}.dpchain`),
    detailed(
      actionButton(tr("Delete"), "delete_slot", () => ({ slot })),
      () => tr("Undo brings it back"),
    ),
  ]);
}

/** @param {number} slot */
const slotButton = (slot) =>
  detailed(
    button(SLOT_LABELS[slot], () => slotMenu(slot), { "aria-label": tr("Slot {slot}", { slot: SLOT_LABELS[slot] }) }),
    (state) => slotSummary(state, slot),
  );

export const slots = () =>
  section(
    "layers",
    tr("Slots and presets"),
    h("div", { class: "slot-menus" }, ...[AUTO, 0, 1, 2, 3, 4].map(slotButton)),
  );
