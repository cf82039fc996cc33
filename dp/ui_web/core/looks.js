// How each condition is shown. The sign tells them apart without colour.

export const LOOKS = {
  "on air": { sign: "●", title: "ON AIR" },
  muted: { sign: "✖", title: "MUTED" },
  panic: { sign: "■", title: "PANIC" },
  lost: { sign: "⚠", title: "DEVICE LOST" },
  silent: { sign: "⚠", title: "NO SIGNAL" },
  idle: { sign: "○", title: "OFF AIR" },
  keys: { sign: "▦", title: "KEYS ONLY" },
  offline: { sign: "⚠", title: "NO CONNECTION" },
};
