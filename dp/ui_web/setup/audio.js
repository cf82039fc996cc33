// Devices, the format, and what follows the chain.

import { bind, rebuilt, text } from "../core/bind.js";
import { div } from "../core/dom.js";
import { signedDb } from "../core/effects.js";
import { session } from "../core/session.js";
import { actionButton, needs, segments, toggle } from "../widgets/buttons.js";
import { fader } from "../widgets/fader.js";
import { field, section, select } from "../widgets/forms.js";

/** @import { Actions, AppState } from "../core/state.js" */

const RATES = [16000, 44100, 48000, 88200, 96000, 192000];
const BLOCKS = [64, 128, 256, 480, 512, 1024, 2048];
const GUARD = { minimum: -6, maximum: 0, default: -0.3 };
/** @type {[string, string]} */
const OFF_ON = ["off", "on"];

/**
 * A list that shows dp's value, even one that it would not offer, and goes back to it after a refusal.
 * @template {keyof Actions} A
 * @param {string} label @param {A} action @param {(state: AppState) => string} current
 * @param {(state: AppState) => [string, Actions[A]][]} choices Their words, and what each asks for.
 */
function chooser(label, action, current, choices) {
  const list = select([]);
  const show = () => {
    list.value = current(session.state);
  };
  const words = (/** @type {AppState} */ state) => [
    ...new Set([...choices(state).map(([each]) => each), current(state)]),
  ];
  rebuilt(list, words, (all) => all.map((each) => new Option(each, each, false, each === current(session.state))));
  bind(list, current, show);
  list.onchange = async () => {
    const params = choices(session.state).find(([each]) => each === list.value)?.[1];
    if (params) await session.act(action, params);
    show();
  };
  return field(label, needs(action, list));
}

/** @template T, P @param {T[]} items @param {(item: T) => string} words @param {(item: T) => P} params @returns {[string, P][]} */
const offered = (items, words, params) => items.map((item) => [words(item), params(item)]);

/** @param {number} block */
const frames = (block) => `${block} frames`;
/** @param {number | null} rate */
const hertz = (rate) => (rate ? `${rate} Hz` : "The device's own");
/** @param {number[]} channels */
const joined = (channels) => channels.join(" and ");

/** @param {string} label @param {"input" | "output"} side */
function deviceRows(label, side) {
  /** @param {AppState} state */
  const fitting = ({ status, devices }) =>
    status.available.filter((device) => device[`${side}s`] && ["", device.host_api].includes(devices.host_api));
  /** @param {AppState} state */
  function channelChoices(state) {
    const count = Math.min(32, fitting(state).find(({ name }) => name === state.devices[side])?.[`${side}s`] ?? 2);
    const singles = Array.from({ length: count }, (_, index) => index + 1);
    return [...singles.filter((n) => n % 2 && n < count).map((n) => [n, n + 1]), ...singles.map((n) => [n])];
  }
  return [
    chooser(
      label,
      "select_devices",
      (state) => state.status.stand_ins[side] || state.devices[side] || "none",
      (state) => [
        ...offered(
          fitting(state),
          ({ name }) => name,
          ({ name, host_api }) => ({ host_api, [side]: name }),
        ),
        ...offered(side === "input" ? ["none", "demo", "uxd"] : ["none", "uxd"], String, (name) => ({ [side]: name })),
      ],
    ),
    chooser(
      `${label} channels`,
      "select_devices",
      (state) => joined(state.devices[`${side}_channels`]),
      (state) => offered(channelChoices(state), joined, (channels) => ({ [`${side}_channels`]: channels })),
    ),
  ];
}

export const devices = () =>
  section(
    "Devices",
    chooser(
      "Driver",
      "select_devices",
      (state) => state.devices.host_api || "Automatic",
      ({ status }) =>
        offered(
          status.available,
          ({ host_api }) => host_api,
          ({ host_api }) => ({ host_api }),
        ),
    ),
    ...deviceRows("Input", "input"),
    ...deviceRows("Output", "output"),
    chooser(
      "Sample rate",
      "select_devices",
      (state) => hertz(state.devices.rate),
      () => offered(RATES, hertz, (rate) => ({ rate })),
    ),
    chooser(
      "Buffer",
      "select_devices",
      (state) => frames(state.devices.block),
      () => offered(BLOCKS, frames, (block) => ({ block })),
    ),
    segments(
      "Channel mode",
      "set_channel_mode",
      [
        ["Auto", "auto"],
        ["Mono", "mono"],
        ["Stereo", "stereo"],
      ],
      (state) => state.setup.channel_mode,
      (mode) => ({ mode: /** @type {Actions["set_channel_mode"]["mode"]} */ (mode) }),
    ),
    actionButton("Look for devices", "refresh_devices", () => ({})),
  );

/** @param {AppState} state */
function headphones({ status, monitor }) {
  if (status.stand_ins.monitor || monitor.output === "none") return status.stand_ins.monitor || "none";
  return `${monitor.output} (${monitor.host_api})`;
}

export const waysOut = () =>
  section(
    "Monitor and voice chat",
    chooser("Headphones", "select_monitor", headphones, ({ status }) => [
      ["none", { device: "none" }],
      ...offered(
        status.available.filter((device) => device.outputs),
        ({ name, host_api }) => `${name} (${host_api})`,
        ({ name, host_api }) => ({ device: name, host_api }),
      ),
    ]),
    chooser(
      "Monitor buffer",
      "select_monitor",
      (state) => frames(state.monitor.block),
      () => offered(BLOCKS, frames, (block) => ({ block })),
    ),
    text((state) => state.status.monitor_problem, "problem"),
    toggle(
      "Virtual microphone",
      "virtual_microphone",
      (state) => state.preferences.virtual_microphone,
      (enabled) => ({ enabled }),
      { class: "green", words: OFF_ON },
    ),
  );

/**
 * @param {string} name @param {"safety_limiter_toggle" | "set_headroom"} switches @param {"enabled" | "headroom_enabled"} isOn
 * @param {string} label @param {"set_safety_limiter_ceiling" | "set_headroom"} action @param {"ceiling_db" | "headroom_db"} level
 */
const guardRow = (name, switches, isOn, label, action, level) =>
  div(
    "row",
    toggle(
      name,
      switches,
      ({ setup }) => setup.guard[isOn],
      (enabled) => ({ enabled }),
      { class: "green fixed", words: OFF_ON },
    ),
    fader({
      label,
      scale: GUARD,
      value: ({ setup }) => setup.guard[level],
      display: signedDb,
      action,
      params: (value) => ({ value }),
    }),
  );

export const guard = () =>
  section(
    "Safety Guard",
    guardRow("Guard", "safety_limiter_toggle", "enabled", "Ceiling", "set_safety_limiter_ceiling", "ceiling_db"),
    guardRow("Trim", "set_headroom", "headroom_enabled", "Headroom", "set_headroom", "headroom_db"),
  );
