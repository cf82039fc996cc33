// Naming, copying and filling the slots.

import { text } from "../core/bind.js";
import { h } from "../core/dom.js";
import { AUTO, labelOf, SLOT_LABELS, slotSummary } from "../core/effects.js";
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
      actionButton(starter.name, "load_starter", () => ({ name, slot })),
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
    ask(`Name slot ${label}`, session.state.setup.slots[slot]?.name ?? "", (name) =>
      session.act("rename_slot", { slot, name }),
    );
  menu(`Slot ${label}`, [
    slot === AUTO
      ? actionButton("Reset to defaults", "reset_auto", () => ({}))
      : needs("rename_slot", button("Rename", rename)),
    needs(
      "load_starter",
      button("Load a starting preset", () => menu("Starting presets", starters(slot))),
    ),
    needs(
      "copy_slot",
      button("Copy to another slot", () => menu(`Copy ${label} over`, targets(slot))),
    ),
    importButton("Import", `It replaces slot ${label}.`, slot),
    exportButton("Export", `slot/${slot}`, `slot_${label}.dpchain`),
    detailed(
      actionButton("Delete", "delete_slot", () => ({ slot })),
      () => "Undo brings it back",
    ),
  ]);
}

/** @param {number} slot */
const slotButton = (slot) =>
  detailed(
    button(SLOT_LABELS[slot], () => slotMenu(slot), { "aria-label": `Slot ${SLOT_LABELS[slot]}` }),
    (state) => slotSummary(state, slot),
  );

export const slots = () =>
  section("Slots and presets", h("div", { class: "slot-menus" }, ...[AUTO, 0, 1, 2, 3, 4].map(slotButton)));
