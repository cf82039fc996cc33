export const UUID = "app.dp.rack";

/** `states` maps each state's name to its icon. `dial` says what each gesture does. */
function action(id, Name, Tooltip, { states, page, dial, key = true }) {
  return {
    UUID: `${UUID}.${id}`,
    Name,
    Tooltip,
    Icon: `icons/list/${Object.values(states)[0]}`,
    Controllers: [key && "Keypad", dial && "Encoder"].filter(Boolean),
    PropertyInspectorPath: page && `pages/${page}.html`,
    Encoder: dial && { layout: "dial.json", TriggerDescription: dial },
    DisableAutomaticStates: true, // A key shows what dp says, not that it was pressed.
    States: Object.entries(states).map(([name, icon]) => ({
      Name: name,
      Image: `icons/key/${icon}`,
      TitleAlignment: "bottom",
      FontSize: 10,
    })),
  };
}

export const manifest = {
  UUID,
  Name: "dp",
  Author: "dp",
  Description: "Keys and dials for dp, the live microphone rack.",
  Version: "0.1.0.0",
  Icon: "icons/logo",
  Category: "dp",
  CategoryIcon: "icons/list/input",
  CodePath: "bin/plugin.js",
  SDKVersion: 3,
  Software: { MinimumVersion: "6.9" },
  Nodejs: { Version: "20" },
  OS: [
    { Platform: "windows", MinimumVersion: "10" },
    { Platform: "mac", MinimumVersion: "12" },
  ],
  Actions: [
    action("bypass-toggle", "Bypass Toggle", "Bypass one effect. Hold to bypass them all.", {
      states: { Bypassed: "effect-off", Active: "effect" },
      page: "bypass",
    }),
    action("volume-control", "Volume Control", "Mute, raise or lower the microphone, Chat or Headphones.", {
      states: { Unmuted: "output", Muted: "output-off" },
      page: "volume",
      dial: { Rotate: "Volume", Push: "Mute", LongTouch: "Back to 100%" },
    }),
    action("preset-switch", "Preset Switch", "Play a slot, or the next one.", {
      states: { Preset: "preset" },
      page: "preset",
    }),
    action("monitor-toggle", "Headphones Toggle", "Switch Headphones on or off.", {
      states: { On: "monitor", Off: "monitor-off" },
    }),
    action("panic-mute", "Panic Mute", "Silence every output, or release them.", {
      states: { Released: "panic", Muted: "panic-on" },
    }),
    action("recording-toggle", "Recording Toggle", "Start or stop recording.", {
      states: { Stopped: "record", Recording: "record-on" },
    }),
    action("ipc-toggle", "OBS Toggle", "Switch the sound for OBS on or off.", {
      states: { On: "receiver", Off: "receiver-off" },
    }),
    action("performance-monitor", "Performance Monitor", "Show latency, CPU or dropouts. Press to reset dropouts.", {
      states: { Reading: "performance" },
      page: "performance",
      dial: { Rotate: "Choose a reading", Push: "Reset dropouts" },
    }),
    action("plugin-param", "Plugin Parameter", "Turn one parameter of an effect.", {
      states: { Parameter: "parameter" },
      page: "parameter",
      key: false,
      dial: { Rotate: "Adjust", LongTouch: "Back to the default" },
    }),
    action("preset-bar", "Preset Bar", "Turn through slots A to E.", {
      states: { Presets: "preset" },
      key: false,
      dial: { Rotate: "Choose a slot", Push: "Next slot", LongTouch: "Auto" },
    }),
  ],
};
