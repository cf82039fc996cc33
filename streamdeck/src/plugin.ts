import streamDeck from "@elgato/streamdeck";
import { Bypass } from "./actions/bypass";
import { EffectParameter } from "./actions/parameter";
import { Performance } from "./actions/performance";
import { PresetBar, PresetSwitch } from "./actions/presets";
import { Monitor, Panic, Receiver, Recording } from "./actions/toggles";
import { Volume } from "./actions/volume";
import { route } from "./controls/router";
import { wholeNumber } from "./controls/settings";
import { listenForDp } from "./dp/discovery";
import { Link } from "./dp/link";
import { servePages } from "./pages";

const { DP_WEBSOCKET_PORT, DP_DISCOVERY_PORT, DP_KEEPALIVE_MS } = process.env;
const link = new Link(
  wholeNumber(DP_WEBSOCKET_PORT, 1, 65535, 8765),
  wholeNumber(DP_KEEPALIVE_MS, 100, 600_000, 15_000),
);
link.on("lost", (reason) => streamDeck.logger.info(`Lost dp: ${reason}`));

route(link, {
  "bypass-toggle": Bypass,
  "volume-control": Volume,
  "preset-switch": PresetSwitch,
  "monitor-toggle": Monitor,
  "panic-mute": Panic,
  "recording-toggle": Recording,
  "ipc-toggle": Receiver,
  "performance-monitor": Performance,
  "plugin-param": EffectParameter,
  "preset-bar": PresetBar,
});
servePages(link);
listenForDp(wholeNumber(DP_DISCOVERY_PORT, 1, 65535, 8767), (port) => link.announced(port));
link.connect();
await streamDeck.connect();
