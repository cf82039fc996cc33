// How the stream is doing, and what dp has had to say.

import { everyFrame, rebuilt, text } from "../core/bind.js";
import { div, fill, h } from "../core/dom.js";
import { session } from "../core/session.js";
import { actionButton } from "../widgets/buttons.js";
import { entry, section } from "../widgets/forms.js";

/** @import { AppState, Notice, Telemetry } from "../core/state.js" */

/** @param {string} label @param {(telemetry: Telemetry) => string} read */
function figure(label, read) {
  const value = h("span", { class: "reading" });
  everyFrame(value, () => {
    const words = read(session.telemetry);
    if (value.textContent !== words) fill(value, words);
  });
  return div("figure", h("span", {}, label), value);
}

/** @param {AppState} state */
function running({ status: { stream, stream_problem } }) {
  if (!stream) return stream_problem || "Starting.";
  return `Running at ${stream.rate} Hz with ${stream.block} frames${stream.realtime ? "" : ", without real-time priority"}.`;
}

export const stream = () =>
  section(
    "Stream",
    text(running, "note"),
    figure("Delay", (now) => `${now.latency_ms.toFixed(1)} ms`),
    figure("Load", (now) => `${now.load_percent.toFixed(0)}%`),
    figure("Guard reduction", (now) => `${now.guard_reduction_db.toFixed(1)} dB`),
    figure("Dropouts in the last minute", (now) => String(now.xruns)),
    actionButton("Reset dropouts", "xrun_reset", () => ({})),
  );

/** @param {Notice} notice */
const noticeEntry = ({ id, at, level, text: words }) =>
  entry(
    `${new Date(at * 1000).toLocaleTimeString()}, ${level}`,
    words,
    actionButton("Dismiss", "dismiss_notice", () => ({ id })),
  );

export const notices = () =>
  section(
    "Notices",
    rebuilt(
      div("stack"),
      (state) => state.status.notices,
      (all) => (all.length ? all.map(noticeEntry).reverse() : [h("p", { class: "note" }, "None.")]),
    ),
  );
