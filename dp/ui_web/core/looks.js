// The icon and title of each on-air condition, so colour is not the only sign.

import { tr } from "./language.js";

export const LOOKS = /** @type {const} */ ({
  "on air": { icon: "radio", title: tr("ON AIR") },
  muted: { icon: "mic-off", title: tr("MUTED") },
  panic: { icon: "octagon-x", title: tr("PANIC") },
  lost: { icon: "unplug", title: tr("DEVICE LOST") },
  silent: { icon: "triangle-alert", title: tr("NO SIGNAL") },
  idle: { icon: "circle-off", title: tr("OFF AIR") },
  keys: { icon: "layout-grid", title: tr("KEYS ONLY") },
  offline: { icon: "wifi-off", title: tr("NO CONNECTION") },
});
