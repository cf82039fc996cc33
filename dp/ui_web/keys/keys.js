// The Keys page: an introduction while key sounds are off, and pads and live figures while they are on.

import { bind, everyFrame, rebuilt, text } from "../core/bind.js";
import { div, fill, h, stylesheet } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { tr, trMessage } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton, button, needs } from "../widgets/buttons.js";
import { lanesOf, openEffects } from "./effects.js";
import { pad } from "./pad.js";

/** @import { AppState, Telemetry } from "../core/state.js" */

await stylesheet("keys");

const ABOUT =
  tr("While any game has the focus on dp's machine, a key plays a sound at once, and holding a key sweeps an effect.") +
  " " +
  tr("Here, each has a pad, so this page is also a soundboard.");
const PRIVACY = tr(
  "dp hears only the keys that have a sound or an effect, and logs those, in whatever program you type.",
);

function whileOff() {
  const switchOn = actionButton(tr("Switch on"), "keys_toggle", () => ({ enabled: true }), { class: "accent" });
  return div(
    "introduction",
    icon("layout-grid"),
    h("h1", {}, tr("Key sounds are off")),
    h("p", {}, ABOUT),
    h("p", { class: "note" }, PRIVACY),
    switchOn,
  );
}

function profileChooser() {
  const showChosen = () => {
    chooser.value = session.state.setup.profiles.chosen;
  };
  const onchange = () => session.act("choose_profile", { name: chooser.value }).then(showChosen);
  /** @type {HTMLSelectElement} */
  const chooser = h("select", { "aria-label": tr("Profile"), onchange });
  rebuilt(
    chooser,
    (state) => state.setup.profiles.all.map(({ name }) => name),
    (names) => names.map((name) => h("option", { value: name }, name)),
  );
  bind(chooser, (state) => state.setup.profiles, showChosen);
  return needs("choose_profile", chooser);
}

/** @param {(telemetry: Telemetry) => string} read */
function measured(read) {
  const value = h("span");
  return everyFrame(value, () => {
    const words = read(session.telemetry);
    if (value.textContent !== words) fill(value, words);
  });
}

/** @param {AppState} state */
const buffer = ({ status: { stream } }) =>
  stream ? `${stream.block} · ${((1000 * stream.block) / stream.rate).toFixed(1)} ms` : tr("No stream");

/** @param {AppState} state */
function keyboard(state) {
  const { listening, problem } = state.status.keys;
  if (listening || problem) return listening ? tr("Heard") : tr("Not heard");
  return lanesOf(state).some((lane) => lane.key) ? tr("Starting") : tr("No keys set");
}

/** @param {boolean} alone */
function figures(alone) {
  const all = {
    [tr("Buffer")]: text(buffer),
    [alone ? tr("Latency") : tr("Voice latency")]: measured((now) => `${now.latency_ms.toFixed(1)} ms`),
    [tr("Dropouts in a minute")]: measured((now) => String(now.xruns)),
    [tr("Voices")]: measured((now) => String(now.voices)),
    [tr("Keyboard")]: text(keyboard),
  };
  return h("dl", {}, ...Object.entries(all).map(([name, value]) => div("", h("dt", {}, name), h("dd", {}, value))));
}

/** @param {boolean} alone */
function whileOn(alone) {
  const stop = actionButton(tr("Stop all"), "stop_sounds", () => ({}), { class: "stop" });
  const off = !alone && actionButton(tr("Switch off"), "keys_toggle", () => ({ enabled: false }));
  const pads = rebuilt(
    h("div", { class: "pads", role: "group", "aria-label": tr("Pads") }),
    (state) => lanesOf(state).map(({ name, key, hold }) => ({ name, key, sweeps: Boolean(hold) })),
    (lanes) => (lanes.length ? lanes.map(pad) : [h("p", { class: "note" }, tr("This profile has no lanes."))]),
  );
  const problem = text(
    ({ status: { keys } }) =>
      keys.problem && tr("Only pads and MIDI play. {problem}", { problem: trMessage(keys.problem) }),
    "note why",
  );
  return div(
    "playing",
    div("row", profileChooser(), needs("add_lane_effect", button(tr("Effects"), openEffects)), stop, off),
    pads,
    problem,
    figures(alone),
  );
}

export const page = () =>
  rebuilt(
    div("keys"),
    (state) => ({ on: state.preferences.key_sounds || state.status.keys.alone, alone: state.status.keys.alone }),
    ({ on, alone }) => [on ? whileOn(alone) : whileOff()],
  );
