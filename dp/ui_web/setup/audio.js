// Setup's audio cards: devices and format, headphones, chat and OBS, and the Safety Guard.

import { bind, rebuilt, text } from "../core/bind.js";
import { div } from "../core/dom.js";
import { signedDb } from "../core/effects.js";
import { tr, trMessage } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton, button, lit, needs, segments, toggle } from "../widgets/buttons.js";
import { confirm, field, section, select } from "../widgets/forms.js";
import { typeableFader } from "../widgets/typed.js";

/** @import { Actions, AppState, Device } from "../core/state.js" */

const RATES = [16000, 44100, 48000, 88200, 96000, 192000];
const BLOCKS = [64, 96, 128, 256, 480, 512, 1024, 2048];
const JACK = "JACK Audio Connection Kit";
const GUARD = { minimum: -6, maximum: 0, default: -0.3 };
/** @type {[string, string]} */
const OFF_ON = [tr("off"), tr("on")];

/**
 * A drop-down that shows dp's value, even if that is not among `choices`, and returns to it after a refusal.
 * @template {keyof Actions} A
 * @param {string} label @param {A} action @param {(state: AppState) => string} current
 * @param {(state: AppState) => [string, Actions[A]][]} choices Each choice's label, and its action parameters.
 */
export function chooser(label, action, current, choices) {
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
const frames = (block) => tr("{block} frames", { block });
/** @param {number | null} rate */
const hertz = (rate) => (rate ? `${rate} Hz` : tr("The device's own"));
/** @param {number[]} channels */
const joined = (channels) => channels.join(" + ");

const STAND_INS = new Map([
  ["none", tr("None")],
  ["demo", tr("Demo voice")],
  ["uxd", tr("Another program")],
]);
/** @param {string} name */
const standInLabel = (name) => STAND_INS.get(name) ?? name;

/** A device's label. The system default's also names the device that it follows. @param {Device} device */
const deviceLabel = ({ name, follows }) => (follows ? `${tr(name)}: ${follows}` : name);

/** @param {AppState} state @param {string} hostApi @param {string} name @param {"input" | "output"} side */
const findDevice = ({ status }, hostApi, name, side) =>
  status.available.find((device) => device.host_api === hostApi && device.name === name && device[`${side}s`]);

/** @param {AppState} state @param {"input" | "output"} side */
const chosenName = (state, side) => state.status.stand_ins[side] || state.devices[side] || "none";

/** @param {AppState} state @param {"input" | "output"} side */
const chosenDevice = (state, side) => findDevice(state, state.devices.host_api, chosenName(state, side), side);

/**
 * The rates or block sizes that both devices support, or else the output's. Mirrors dp/state/device_formats.py.
 * @param {AppState} state @param {"rates" | "blocks"} key @param {number[]} otherwise
 */
function inCommon(state, key, otherwise) {
  const lists = [chosenDevice(state, "input")?.[key] ?? [], chosenDevice(state, "output")?.[key] ?? []];
  const known = lists.filter((list) => list.length);
  const last = known.at(-1) ?? otherwise;
  const shared = last.filter((value) => known.every((list) => list.includes(value)));
  return shared.length ? shared : last;
}

/** @param {AppState} state */
function offeredBlocks(state) {
  const onJack = (chosenDevice(state, "input") ?? chosenDevice(state, "output"))?.host_api === JACK;
  return onJack && state.status.stream ? [state.status.stream.block] : inCommon(state, "blocks", BLOCKS);
}

/** @param {string} label @param {string} channelsLabel @param {"input" | "output"} side */
function deviceRows(label, channelsLabel, side) {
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
      (state) => {
        const device = chosenDevice(state, side);
        return device ? deviceLabel(device) : standInLabel(chosenName(state, side));
      },
      (state) => [
        ...offered(fitting(state), deviceLabel, ({ name, host_api }) => ({ host_api, [side]: name })),
        ...offered(side === "input" ? ["none", "demo", "uxd"] : ["none", "uxd"], standInLabel, (name) => ({
          [side]: name,
        })),
      ],
    ),
    chooser(
      channelsLabel,
      "select_devices",
      (state) => joined(state.devices[`${side}_channels`]),
      (state) => offered(channelChoices(state), joined, (channels) => ({ [`${side}_channels`]: channels })),
    ),
  ];
}

/** @param {(state: AppState) => boolean} isShown @param {HTMLElement} element */
const onlyWhile = (isShown, element) =>
  bind(element, isShown, (shown) => {
    element.style.display = shown ? "" : "none";
  });

export const devices = () =>
  section(
    "mic",
    tr("Devices"),
    chooser(
      tr("Driver"),
      "select_devices",
      (state) => state.devices.host_api || tr("Automatic"),
      ({ status }) =>
        offered(
          status.available,
          ({ host_api }) => host_api,
          ({ host_api }) => ({ host_api }),
        ),
    ),
    ...deviceRows(tr("Input"), tr("Input channels"), "input"),
    ...deviceRows(tr("Output"), tr("Output channels"), "output"),
    chooser(
      tr("Sample rate"),
      "select_devices",
      (state) => hertz(state.devices.rate),
      (state) => offered(inCommon(state, "rates", RATES), hertz, (rate) => ({ rate })),
    ),
    chooser(
      tr("Buffer"),
      "select_devices",
      (state) => frames(state.devices.block),
      (state) => offered(offeredBlocks(state), frames, (block) => ({ block })),
    ),
    segments(
      tr("Channel mode"),
      "set_channel_mode",
      [
        [tr("Automatic"), "auto"],
        [tr("Mono"), "mono"],
        [tr("Stereo"), "stereo"],
      ],
      (state) => state.setup.channel_mode,
      (mode) => ({ mode: /** @type {Actions["set_channel_mode"]["mode"]} */ (mode) }),
    ),
    actionButton(tr("Look for devices"), "refresh_devices", () => ({})),
    onlyWhile(
      (state) => state.devices.host_api === "ASIO",
      actionButton(tr("Open the ASIO control panel on dp's computer"), "driver_panel", () => ({})),
    ),
  );

/** @param {AppState} state */
function headphonesLabel(state) {
  const { status, monitor } = state;
  if (status.stand_ins.monitor || monitor.output === "none") return standInLabel(status.stand_ins.monitor || "none");
  const device = findDevice(state, monitor.host_api, monitor.output, "output");
  return `${device ? deviceLabel(device) : monitor.output} (${monitor.host_api})`;
}

/** @param {AppState} state */
const listeners = ({ status }) => status.virtual_listeners.join(", ");

/** The dp Microphone switch. Switching it off asks first if an application is listening. */
function virtualMicrophone() {
  const isOn = (/** @type {AppState} */ state) => state.preferences.virtual_microphone;
  const control = button(
    tr('Offer "dp Microphone"'),
    () => {
      const enabled = control.ariaPressed !== "true";
      const names = listeners(session.state);
      if (enabled || !names) session.act("virtual_microphone", { enabled });
      else
        confirm(
          tr("Switch dp Microphone off?"),
          tr("{names} will no longer hear you through it.", { names }),
          tr("Switch off"),
          () => session.act("virtual_microphone", { enabled, force: true }),
        );
    },
    { class: "green" },
  );
  control.append(text((state) => OFF_ON[isOn(state) ? 1 : 0], "detail"));
  return lit(needs("virtual_microphone", control), isOn);
}

export const headphones = () =>
  section(
    "headphones",
    tr("Headphones"),
    chooser(tr("Play on"), "select_monitor", headphonesLabel, ({ status }) => [
      [standInLabel("none"), { device: "none" }],
      ...offered(
        status.available.filter((device) => device.outputs),
        (device) => `${deviceLabel(device)} (${device.host_api})`,
        ({ name, host_api }) => ({ device: name, host_api }),
      ),
    ]),
    chooser(
      tr("Headphones buffer"),
      "select_monitor",
      (state) => frames(state.monitor.block),
      (state) => {
        const blocks = findDevice(state, state.monitor.host_api, state.monitor.output, "output")?.blocks;
        return offered(blocks?.length ? blocks : BLOCKS, frames, (block) => ({ block }));
      },
    ),
    text((state) => trMessage(state.status.monitor_problem), "problem"),
  );

export const chat = () =>
  section(
    "message-circle",
    tr("Chat and OBS"),
    virtualMicrophone(),
    text((state) => listeners(state) && tr("Listening now: {listeners}", { listeners: listeners(state) }), "note"),
    rebuilt(
      div("stack"),
      (state) => state.status.sound_server.startsWith("PipeWire"),
      (onPipeWire) => [
        onPipeWire &&
          toggle(
            tr("dp Stream, a source for OBS"),
            "stream_source",
            (state) => state.preferences.stream_source,
            (enabled) => ({ enabled }),
            { class: "green", words: OFF_ON },
          ),
      ],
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
    typeableFader({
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
    "shield",
    tr("Safety Guard"),
    guardRow(
      tr("Guard"),
      "safety_limiter_toggle",
      "enabled",
      tr("Ceiling"),
      "set_safety_limiter_ceiling",
      "ceiling_db",
    ),
    guardRow(tr("Headroom"), "set_headroom", "headroom_enabled", tr("Trim"), "set_headroom", "headroom_db"),
  );
