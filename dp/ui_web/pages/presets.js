// The slot buttons, the starting presets, and the menu for an empty slot.

import { text } from "../core/bind.js";
import { h } from "../core/dom.js";
import { STARTER_DESCRIPTIONS } from "../core/editors.js";
import { AUTO, chainOf, MICROPHONE, SLOT_LABELS, slotSummary } from "../core/effects.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton, button, lit, needs } from "../widgets/buttons.js";
import { described } from "../widgets/described.js";
import { menu } from "../widgets/dialogs.js";

const starters = () =>
  Object.entries(session.state.starters).map(([name, { name: title }]) => {
    const { icon = "star", line = "" } = STARTER_DESCRIPTIONS[name] ?? {};
    return { name, title, label: described(icon, tr(title), tr(line)) };
  });

/** @param {number} slot */
function askAboutEmpty(slot) {
  const copy = async () =>
    (await session.act("copy_slot", { to: slot })).ok && session.act("switch_preset_slot", { slot });
  const copying = described("copy", tr("Copy the effects that are playing"), tr("The sound stays as it is"));
  const bare = described("circle-off", tr("Play it with no effects"), tr("Chat hears the microphone as it is"));
  menu(tr("Slot {slot} is empty", { slot: SLOT_LABELS[slot] ?? "" }), [
    needs("copy_slot", button(copying, copy)),
    ...starters().map(({ name, label }) => actionButton(label, "load_starter", () => ({ name, slot }))),
    actionButton(bare, "switch_preset_slot", () => ({ slot })),
  ]);
}

/** @param {number} slot */
function slotButton(slot) {
  function press() {
    const { state } = session;
    if (slot !== AUTO && chainOf(state, MICROPHONE).length && !state.setup.slots[slot]?.chain.length)
      askAboutEmpty(slot);
    else session.act("switch_preset_slot", { slot });
  }
  const control = needs("switch_preset_slot", button(tr(SLOT_LABELS[slot] ?? ""), press));
  control.append(text((state) => slotSummary(state, slot), "detail"));
  return lit(control, (state) => state.setup.active_slot === slot);
}

export const slotBar = () =>
  h("div", { class: "slots", role: "group", "aria-label": tr("Slots") }, ...[AUTO, 0, 1, 2, 3, 4].map(slotButton));

/**
 * Plays a preset: the slot that has its name, or else a free slot. With neither, asks which to replace.
 * @param {string} name @param {string} title
 */
function play(name, title) {
  const slots = session.state.setup.slots.slice(0, AUTO);
  const named = slots.findIndex((slot) => slot.chain.length && slot.name === title);
  if (named >= 0) return session.act("switch_preset_slot", { slot: named });
  if (slots.some((slot) => !slot.chain.length && !slot.name)) return session.act("load_starter", { name });
  const replaceable = slots.map((_, slot) =>
    actionButton(`${SLOT_LABELS[slot]} · ${slotSummary(session.state, slot)}`, "load_starter", () => ({ name, slot })),
  );
  return menu(tr("Every slot is in use. Which one should it replace?"), replaceable);
}

export function presetBar() {
  const buttons = starters().map(({ name, title, label }) =>
    lit(
      needs(
        "load_starter",
        button(label, () => play(name, title)),
      ),
      ({ setup }) => setup.slots[setup.active_slot]?.name === title,
    ),
  );
  return h("div", { class: "presets", role: "group", "aria-label": tr("Starting presets") }, ...buttons);
}
