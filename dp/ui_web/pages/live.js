// The Live page: levels and switches, slots and the chain, and how the voice sounds.

import { everyFrame, rebuilt, watching } from "../core/bind.js";
import { card, div, fill, h } from "../core/dom.js";
import { AXES, USUAL_TARGET_LUFS } from "../core/editors.js";
import { chainOf, effectOf, MICROPHONE, parametersOf, placeOf, settingOf, signedDb } from "../core/effects.js";
import { OUTPUT_BUTTONS, VOLUMES } from "../core/faders.js";
import { icon, withIcon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { loudnessCard } from "../graphs/loudness.js";
import { beforeAndAfter, Plot } from "../graphs/plot.js";
import { showSpectra } from "../graphs/traces.js";
import { actionButton, lit, toggle } from "../widgets/buttons.js";
import { toast } from "../widgets/dialogs.js";
import { fader } from "../widgets/fader.js";
import { meter } from "../widgets/meter.js";
import { switchButton } from "../widgets/switch.js";
import { typeable } from "../widgets/typed.js";
import { chainList } from "./chain.js";
import { presetBar, slotBar } from "./presets.js";

/** @import { IconName } from "../core/icons.js" */
/** @import { AppState } from "../core/state.js" */

/** @param {string} label @param {keyof typeof VOLUMES} target */
function volume(label, target, caption = label) {
  const scale = VOLUMES[target];
  const value = (/** @type {AppState} */ { setup }) => setup[scale.name];
  const params = (/** @type {number} */ value) => ({ target, value });
  const display = (/** @type {number} */ value) => (value ? signedDb(20 * Math.log10(value)) : tr("off"));
  /** @param {string} answer */
  async function typed(answer) {
    const db = Number.parseFloat(answer.replace(",", ".").replace("\u2212", "-"));
    if (Number.isNaN(db)) toast(tr("Type a number of decibels, such as -6."), "warning");
    else await session.act("set_volume", params(Math.min(scale.maximum, 10 ** (db / 20))));
  }
  return typeable(fader({ label, caption, scale, value, display, action: "set_volume", params }), {
    action: "set_volume",
    typed,
    reset: () => session.act("set_volume", params(scale.default)),
    isDefault: (state) => value(state) === scale.default,
  });
}

/** @param {(typeof OUTPUT_BUTTONS)[number]} output */
function outputRow({ button: label, switch: target }) {
  const power = toggle(
    tr(label),
    "toggle_mute",
    (state) => state.paths[target],
    (on) => ({ target, muted: !on }),
    { class: "green fixed wide", words: [tr("off"), tr("on")] },
  );
  const name = target === "output" ? tr("Volume") : tr(VOLUMES[target].label);
  return div("row", power, volume(name, target, tr("Volume")));
}

export function recordButton() {
  const time = h("span", { class: "detail" });
  everyFrame(time, () => {
    const seconds = Math.floor(session.telemetry.recorded_seconds);
    const words = session.state.recording
      ? `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`
      : tr("off");
    if (time.textContent !== words) fill(time, words);
  });
  const control = toggle(
    tr("REC"),
    "recording_toggle",
    (state) => state.recording,
    (enabled) => ({ enabled }),
    { class: "red", "aria-label": tr("Record") },
  );
  control.append(time);
  return control;
}

/** @param {AppState} state */
const playing = (state) => chainOf(state, MICROPHONE).filter(({ bypassed }) => !bypassed);

/** Auto Gain's target if no later effect can change the level, else the default. @param {AppState} state */
function targetLufs(state) {
  const last = playing(state).at(-1);
  const target = last?.kind === "auto_gain" && parametersOf(state, last).find(({ name }) => name === "target_lufs");
  return target ? settingOf(last, target) : USUAL_TARGET_LUFS;
}

function soundCheck() {
  /** @param {IconName} sign @param {string} label @param {"record" | "before" | "after"} step @param {string} phase */
  const stepButton = (sign, label, step, phase) =>
    lit(
      actionButton(withIcon(sign, label), "sound_check", () => ({ step }), { class: step === "record" ? "red" : "" }),
      (state) => state.status.sound_check === phase,
    );
  /** @type {Record<string, string>} */
  const phases = { "": "", preparing: "recording", recording: "recording" };
  return rebuilt(
    div("row"),
    (state) => phases[state.status.sound_check] ?? "recorded",
    (phase) =>
      phase === "recorded"
        ? [
            stepButton("play", tr("Before"), "before", "before"),
            stepButton("play", tr("After"), "after", "after"),
            actionButton(icon("x"), "sound_check", () => ({ step: /** @type {const} */ ("discard") }), {
              class: "fixed narrow",
              "aria-label": tr("Discard"),
            }),
          ]
        : [
            stepButton(
              phase ? "mic" : "ear",
              phase ? tr("Speak for 5 seconds") : tr("Hear before and after"),
              "record",
              "recording",
            ),
          ],
  );
}

/** @param {number} id Of a Noise Removal. */
function keepLaughing(id) {
  const label = tr("Keep laughing and singing");
  const control = switchButton(
    label,
    "set_parameter",
    (state) => Boolean(effectOf(state, MICROPHONE, id)?.values.keep_loud),
    (on, state) => ({ ...placeOf(state, MICROPHONE, id), name: "keep_loud", value: Number(on) }),
  );
  control.prepend(h("span", {}, label));
  return control;
}

function voiceCard() {
  const laughing = rebuilt(
    div("stack"),
    (state) => playing(state).find(({ kind }) => kind === "noise_removal")?.id,
    (id) => [id !== undefined && keepLaughing(id)],
  );
  return card(tr("Voice"), div("voice", soundCheck(), laughing));
}

export function page() {
  const microphone = toggle(
    tr("MIC"),
    "input_mute_toggle",
    (state) => state.input_muted,
    (muted) => ({ muted }),
    { class: "microphone fixed wide", words: [tr("open"), tr("muted")], "aria-label": tr("Mute the microphone") },
  );
  const spectrum = new Plot(tr("Spectrum"), AXES.frequency, AXES.spectrum, beforeAndAfter());
  showSpectra(spectrum, (telemetry) => [telemetry.spectrum_before, telemetry.spectrum_after]);
  const levels = div(
    "levels stack",
    card(
      tr("Microphone"),
      meter(tr("IN"), (telemetry) => telemetry.input),
      div("row", microphone, volume(tr("Gain"), "input")),
    ),
    card(
      tr("Outputs"),
      meter(tr("OUT"), (telemetry) => telemetry.output),
      ...OUTPUT_BUTTONS.map(outputRow),
      recordButton(),
    ),
  );
  const sound = div("sound", loudnessCard(targetLufs), spectrum.element);
  return watching(
    div("live", levels, div("chain stack", slotBar(), presetBar(), chainList(MICROPHONE), voiceCard()), sound),
  );
}
