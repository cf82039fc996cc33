// Where a track's sound comes from.

import { rebuilt, text } from "../core/bind.js";
import { card, div, h } from "../core/dom.js";
import { MICROPHONE } from "../core/effects.js";
import { LOOPBACK_ADVICE } from "../core/faders.js";
import { icon, withIcon } from "../core/icons.js";
import { tr, trMessage, trn } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton, button, lit, needs } from "../widgets/buttons.js";
import { ask, sheet } from "../widgets/dialogs.js";
import { entry } from "../widgets/forms.js";
import { meter } from "../widgets/meter.js";
import { deviceInUse, opener, pick, pickChannels, pickTrack } from "./choosing.js";
import { administers, inputsOf, isChannels, noteOf, placeText, trackOf, tracksOf } from "./tracks.js";

/** @import { AppState } from "../core/state.js" */
/** @typedef {(input: string) => unknown} Choose */

const MOST_NAMES = 40;

/** @param {Choose} choose */
function pickDevice(choose) {
  if (session.can("refresh_devices")) session.act("refresh_devices", {});
  pick(
    tr("Another device"),
    ({ status, devices }) =>
      status.available
        .filter(({ inputs, host_api }) => inputs && ["", host_api].includes(devices.host_api))
        .map(({ name, inputs }) => ({
          label: name,
          detail: trn("{count} channel", "{count} channels", inputs),
          choose: () => choose(`device:${name}`),
        })),
    tr("dp has found no device with an input."),
  );
}

/** Input choices: each playing application with its meter, the desktop, and dp's virtual outputs.
 * @param {number} track @param {Choose} choose */
function applications(track, choose) {
  /** @param {string} label @param {string} input @param {string} [about] */
  function choice(label, input, about) {
    const control = needs(
      "set_track",
      button(label, () => choose(input)),
    );
    if (about) control.append(h("span", { class: "detail" }, about));
    return lit(control, (state) => inputsOf(state, track).includes(input));
  }
  /** @param {AppState} state */
  function listed(state) {
    const [inputs, names] = [inputsOf(state, track), state.status.applications.map(({ name }) => name)];
    const virtual = state.status.sound_server.startsWith("PipeWire") ? ["virtual:Game", "virtual:Music"] : [];
    virtual.push(...inputs.filter((input) => input.startsWith("virtual:") && !virtual.includes(input)));
    const chosen = inputs.filter((input) => input.startsWith("app:")).map((input) => input.slice("app:".length));
    return { names, virtual, absent: chosen.filter((name) => !names.includes(name)) };
  }
  if (session.state.status.available.some(({ host_api }) => host_api === "Core Audio")) {
    return h("p", { class: "note" }, tr(LOOPBACK_ADVICE));
  }
  return rebuilt(div("stack"), listed, ({ names, virtual, absent }) => [
    ...names.map((name) =>
      div(
        "application",
        choice(name, `app:${name}`),
        meter("", (telemetry) => telemetry.applications[name]),
      ),
    ),
    !names.length && h("p", { class: "note" }, tr("No application is playing. Start one, and it appears here.")),
    div(
      "choices wide",
      ...absent.map((name) => choice(name, `app:${name}`, tr("Chosen by name"))),
      choice(tr("Desktop"), "desktop", tr("All that the default output plays")),
      ...virtual.map((input) =>
        choice(input.replace("virtual:", "dp "), input, tr("An output to send applications to")),
      ),
    ),
  ]);
}

/** @param {number} track @param {Choose} choose @param {boolean} [adding] The choice joins the track's inputs. */
function sources(track, choose, adding = false) {
  const now = (/** @type {AppState} */ state) => (adding ? "" : trackOf(state, track).input);
  /**
   * A button for one kind of input. `describe` gives the current input's detail, or false if it is of another kind.
   * @param {string} label @param {string} about @param {(input: string) => string | false} describe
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
    return source(
      label,
      administers() ? about : tr("Needs the administer permission"),
      after(prefix),
      press,
      administers,
    );
  }
  return div(
    "choices wide",
    !adding && plain(tr("Nothing"), tr("Silence"), ""),
    source(
      tr("The input device"),
      tr("One channel, or a pair"),
      (input) => isChannels(input) && placeText(input),
      () => pickChannels("input", choose),
    ),
    source(tr("Another device"), tr("A second microphone, or a cable"), after("device:"), () => pickDevice(choose)),
    path(tr("A file"), tr("Music, or a jingle"), "file:", tr("Path of a sound file on dp's machine")),
    plain(tr("Another program"), tr("By UX Direct Audio Link"), "uxd"),
    path(tr("A UXD1 address"), tr("A program at an address of its own"), "uxd:", tr("UXD1 address on dp's machine")),
    plain(tr("Demo"), tr("A recorded voice"), "demo"),
  );
}

/** @param {number} track */
function openAdding(track) {
  sheet(tr("Add another input"), (close) => {
    /** @type {Choose} */
    const add = (input) => {
      close();
      return session.act("connect_input", { track, input, enabled: true });
    };
    return [applications(track, add), sources(track, add, true)];
  });
}

/** Lists a track's inputs if it has several, with a button to add another. @param {number} track */
function summed(track) {
  /** @param {string} input */
  function line(input) {
    const name = placeText(input);
    const look = { class: "fixed narrow", "aria-label": tr("Remove {name}", { name }) };
    return entry(
      name,
      "",
      actionButton(icon("x"), "connect_input", () => ({ track, input, enabled: false }), look),
    );
  }
  return rebuilt(
    div("stack"),
    (state) => inputsOf(state, track),
    (inputs) => [
      inputs.length > 1 &&
        card(
          tr("Inputs"),
          ...inputs.map(line),
          h("p", { class: "note" }, tr("A choice below takes the place of them all.")),
        ),
      inputs.length > 0 && opener(tr("Add another input"), "connect_input", () => openAdding(track)),
    ],
  );
}

/** @param {number} bus */
function intoBus(bus) {
  const names = text((state) => {
    const found = tracksOf(state)
      .filter(({ outputs, sends }) => outputs.includes(bus) || sends.some(({ to }) => to === bus))
      .map(({ name }) => name);
    const more = found.length > MOST_NAMES ? `, ${tr("{count} more", { count: found.length - MOST_NAMES })}` : "";
    return found.slice(0, MOST_NAMES).join(", ") + more || tr("Nothing yet");
  });
  const take = () =>
    pickTrack(
      tr("Take a track"),
      (track) => session.act("connect_track", { track, to: bus, enabled: true }),
      ({ id, kind, outputs }) => id !== bus && kind !== "output" && !outputs.includes(bus),
    );
  return card(
    tr("Input"),
    h("h2", {}, tr("This bus takes")),
    names,
    opener(withIcon("plus", tr("Take a track")), "connect_track", take),
  );
}

/** @param {number} track */
export function inputTab(track) {
  if (trackOf(session.state, track).kind !== "audio") return intoBus(track);
  /** @type {Choose} */
  const choose = (input) => session.act("set_track", { track, input });
  if (track !== MICROPHONE)
    return div(
      "stack",
      text((state) => trMessage(noteOf(state, track)?.text ?? ""), "problem"),
      summed(track),
      card(tr("Applications"), h("h2", {}, tr("Playing now")), applications(track, choose)),
      card(tr("Input"), h("h2", {}, tr("Devices and files")), sources(track, choose)),
    );
  return card(
    tr("Input"),
    text((state) => deviceInUse(state, "input") || tr("No device")),
    h("p", { class: "note" }, tr("The microphone's input is dp's input device.")),
    button(tr("Open Setup"), () => location.assign("#/setup")),
  );
}
