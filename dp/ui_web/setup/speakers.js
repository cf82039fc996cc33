// The "I use speakers" switch, the output whose echo is cancelled, and how much echo is removed.

import { everyFrame, rebuilt } from "../core/bind.js";
import { div, fill, h } from "../core/dom.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { toggle } from "../widgets/buttons.js";
import { section } from "../widgets/forms.js";
import { chooser } from "./audio.js";

/** @import { AppState } from "../core/state.js" */

const WITH_LOOPBACK = ["PipeWire", "PulseAudio", "Windows WASAPI"];
const SYSTEM_DEFAULT = "System default";

/** @param {AppState} state */
const isOn = (state) => state.preferences.speakers.enabled;
/** @param {string} output */
const label = (output) => (output === SYSTEM_DEFAULT ? tr(output) : output.replace(/^device:/, ""));

/** The outputs that dp can capture, or else the input devices. Mirrors dp/state/speakers.py. @param {AppState} state */
function choices({ status }) {
  const outputs = status.available.filter((device) => device.outputs && WITH_LOOPBACK.includes(device.host_api));
  if (outputs.length) return [SYSTEM_DEFAULT, ...outputs.map(({ name }) => name)];
  return status.available.filter((device) => device.inputs).map(({ name }) => `device:${name}`);
}

function progress() {
  const line = h("p", { class: "note" });
  return everyFrame(line, () => {
    const removed = Math.max(0, ...Object.values(session.telemetry.effects).map((each) => each.echo_removed_db ?? 0));
    const words = removed
      ? tr("Removing the echo: the microphone is {db} dB quieter.", { db: Math.round(removed) })
      : tr("No echo found yet. Play something on the speakers for a few seconds.");
    if (line.textContent !== words) fill(line, words);
  });
}

const output = () =>
  chooser(
    tr("Speakers"),
    "select_speakers",
    (state) => label(state.preferences.speakers.output),
    (state) => choices(state).map((output) => [label(output), { output }]),
  );

export const speakers = () =>
  section(
    "volume-2",
    tr("Echo Cancellation"),
    toggle(tr("I use speakers"), "use_speakers", isOn, (enabled) => ({ enabled }), {
      class: "green",
      words: [tr("off"), tr("on")],
    }),
    rebuilt(div("stack"), isOn, (on) =>
      on
        ? [output(), progress()]
        : [h("p", { class: "note" }, tr("Keeps what your speakers play out of the microphone."))],
    ),
  );
