// Where a track's sound comes from.

import { rebuilt, text } from "../core/bind.js";
import { card, div, h } from "../core/dom.js";
import { MICROPHONE } from "../core/effects.js";
import { session } from "../core/session.js";
import { button, lit, needs } from "../widgets/buttons.js";
import { ask } from "../widgets/dialogs.js";
import { meter } from "../widgets/meter.js";
import { deviceInUse, opener, pick, pickChannels, pickTrack } from "./choosing.js";
import { administers, isChannels, noteOf, placeText, trackOf, tracksOf } from "./tracks.js";

/** @import { AppState } from "../core/state.js" */
/** @typedef {(input: string) => unknown} Choose */

const MOST_NAMES = 40;

/** @param {Choose} choose */
function pickDevice(choose) {
  if (session.can("refresh_devices")) session.act("refresh_devices", {});
  pick(
    "Another device",
    ({ status, devices }) =>
      status.available
        .filter(({ inputs, host_api }) => inputs && ["", host_api].includes(devices.host_api))
        .map(({ name, inputs }) => ({
          label: name,
          detail: `${inputs} channels`,
          choose: () => choose(`device:${name}`),
        })),
    "dp has found no device with an input.",
  );
}

/** What is playing now, each with a meter, and the outputs that carry several applications. @param {number} track */
function applications(track) {
  /** @param {string} label @param {string} input @param {string} [about] */
  function choice(label, input, about) {
    const control = needs(
      "set_track",
      button(label, () => session.act("set_track", { track, input })),
    );
    if (about) control.append(h("span", { class: "detail" }, about));
    return lit(control, (state) => trackOf(state, track).input === input);
  }
  /** @param {AppState} state */
  function listed(state) {
    const [input, names] = [trackOf(state, track).input, state.status.applications.map(({ name }) => name)];
    const virtual = state.status.sound_server.startsWith("PipeWire") ? ["virtual:Game", "virtual:Music"] : [];
    if (input.startsWith("virtual:") && !virtual.includes(input)) virtual.push(input);
    const chosen = input.startsWith("app:") ? input.slice("app:".length) : "";
    return { names, virtual, absent: names.includes(chosen) ? "" : chosen };
  }
  return rebuilt(div("stack"), listed, ({ names, virtual, absent }) => [
    ...names.map((name) =>
      div(
        "application",
        choice(name, `app:${name}`),
        meter("", (telemetry) => telemetry.applications[name]),
      ),
    ),
    !names.length && h("p", { class: "note" }, "No application is playing. Start one, and it appears here."),
    div(
      "choices wide",
      absent && choice(absent, `app:${absent}`, "Chosen by name"),
      choice("Desktop", "desktop", "All that the default output plays"),
      ...virtual.map((input) => choice(input.replace("virtual:", "dp "), input, "An output to send applications to")),
    ),
  ]);
}

/** @param {number} track */
function sources(track) {
  const now = (/** @type {AppState} */ state) => trackOf(state, track).input;
  /** @type {Choose} */
  const choose = (input) => session.act("set_track", { track, input });
  /**
   * @param {string} label @param {string} about @param {(input: string) => string | false} describe False unless it is this.
   * @param {() => void} press @param {() => boolean} [allowed]
   */
  function source(label, about, describe, press, allowed) {
    const control = needs("set_track", button(label, press), allowed);
    control.append(text((state) => describe(now(state)) || about, "detail"));
    return lit(control, (state) => describe(now(state)) !== false);
  }
  /** @param {string} label @param {string} about @param {string} value */
  const plain = (label, about, value) =>
    source(
      label,
      about,
      (input) => input === value && about,
      () => choose(value),
    );
  const after = (/** @type {string} */ prefix) => (/** @type {string} */ input) =>
    input.startsWith(prefix) && input.slice(prefix.length);
  /** @param {string} label @param {string} about @param {string} prefix @param {string} question */
  function path(label, about, prefix, question) {
    const press = () => ask(question, after(prefix)(now(session.state)) || "", (answer) => choose(prefix + answer));
    return source(label, administers() ? about : "Needs the administer permission", after(prefix), press, administers);
  }
  return div(
    "choices wide",
    plain("Nothing", "Silence", ""),
    source(
      "The input device",
      "One channel, or a pair",
      (input) => isChannels(input) && placeText(input),
      () => pickChannels("input", choose),
    ),
    source("Another device", "A second microphone, or a cable", after("device:"), () => pickDevice(choose)),
    path("A file", "Music, or a jingle", "file:", "Path of a sound file on dp's machine"),
    plain("Another program", "By UX Direct Audio Link", "uxd"),
    path("A UXD1 address", "A program at an address of its own", "uxd:", "UXD1 address on dp's machine"),
    plain("Demo", "A recorded voice", "demo"),
  );
}

/** @param {number} bus */
function intoBus(bus) {
  const names = text((state) => {
    const found = tracksOf(state)
      .filter(({ outputs, sends }) => outputs.includes(bus) || sends.some(({ to }) => to === bus))
      .map(({ name }) => name);
    const more = found.length > MOST_NAMES ? ` and ${found.length - MOST_NAMES} more` : "";
    return found.slice(0, MOST_NAMES).join(", ") + more || "Nothing yet";
  });
  const take = () =>
    pickTrack(
      "Take a track",
      (track) => session.act("connect_track", { track, to: bus, enabled: true }),
      ({ id, kind, outputs }) => id !== bus && kind !== "output" && !outputs.includes(bus),
    );
  return card("Input", h("h2", {}, "This bus takes"), names, opener("+ Take a track", "connect_track", take));
}

/** @param {number} track */
export function inputTab(track) {
  if (trackOf(session.state, track).kind !== "audio") return intoBus(track);
  if (track !== MICROPHONE)
    return div(
      "stack",
      text((state) => noteOf(state, track)?.text ?? "", "problem"),
      card("Applications", h("h2", {}, "Playing now"), applications(track)),
      card("Input", h("h2", {}, "Devices and files"), sources(track)),
    );
  return card(
    "Input",
    text((state) => deviceInUse(state, "input") || "No device"),
    h("p", { class: "note" }, "The microphone's input is dp's input device."),
    button("Open Setup", () => location.assign("#/setup")),
  );
}
