// The microphone line: levels and switches, slots, and the chain.

import { everyFrame, text } from "../core/bind.js";
import { card, div, fill, h } from "../core/dom.js";
import { AUTO, MICROPHONE, SLOT_LABELS, signedDb, slotSummary } from "../core/effects.js";
import { OUTPUT_BUTTONS, VOLUMES } from "../core/faders.js";
import { session } from "../core/session.js";
import { actionButton, lit, toggle } from "../widgets/buttons.js";
import { fader } from "../widgets/fader.js";
import { meter } from "../widgets/meter.js";
import { chainList } from "./chain.js";

/** @type {[string, string]} */
const OFF_ON = ["off", "on"];

/** @param {string} label @param {keyof typeof VOLUMES} target */
function volume(label, target) {
  return fader({
    label,
    scale: VOLUMES[target],
    value: ({ setup }) => setup[VOLUMES[target].name],
    display: (value) => (value ? signedDb(20 * Math.log10(value)) : "off"),
    action: "set_volume",
    params: (value) => ({ target, value }),
  });
}

/** @param {(typeof OUTPUT_BUTTONS)[number]} output */
function outputRow({ button: label, switch: target }) {
  const power = toggle(
    label,
    "toggle_mute",
    (state) => state.paths[target],
    (on) => ({ target, muted: !on }),
    { class: "green fixed", words: OFF_ON },
  );
  return div("row", power, volume(target === "output" ? "Volume" : VOLUMES[target].label, target));
}

export function recordButton() {
  const time = h("span", { class: "detail" });
  everyFrame(time, () => {
    const seconds = Math.floor(session.telemetry.recorded_seconds);
    const words = session.state.recording
      ? `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`
      : "off";
    if (time.textContent !== words) fill(time, words);
  });
  const control = toggle(
    "REC",
    "recording_toggle",
    (state) => state.recording,
    (enabled) => ({ enabled }),
    { class: "red", "aria-label": "Record" },
  );
  control.append(time);
  return control;
}

/** @param {number} slot */
function slotButton(slot) {
  const control = actionButton(SLOT_LABELS[slot], "switch_preset_slot", () => ({ slot }));
  control.append(text((state) => slotSummary(state, slot), "detail"));
  return lit(control, (state) => state.setup.active_slot === slot);
}

export function page() {
  const microphone = toggle(
    "MIC",
    "input_mute_toggle",
    (state) => state.input_muted,
    (muted) => ({ muted }),
    { class: "microphone fixed", words: ["open", "muted"], "aria-label": "Mute the microphone" },
  );
  const slots = h(
    "div",
    { class: "slots", role: "group", "aria-label": "Slots" },
    ...[AUTO, 0, 1, 2, 3, 4].map(slotButton),
  );
  return div(
    "live",
    card(
      "Microphone",
      meter("IN", (telemetry) => telemetry.input),
      div("row", microphone, volume("Gain", "input")),
    ),
    slots,
    card(
      "Outputs",
      meter("OUT", (telemetry) => telemetry.output),
      ...OUTPUT_BUTTONS.map(outputRow),
      recordButton(),
    ),
    chainList(MICROPHONE),
  );
}
