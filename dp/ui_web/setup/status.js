// Setup's status cards: the audio stream's figures, and dp's notices.

import { everyFrame, rebuilt, text } from "../core/bind.js";
import { div, fill, h } from "../core/dom.js";
import { tr, trMessage } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton } from "../widgets/buttons.js";
import { entry, section } from "../widgets/forms.js";

/** @import { AppState, Notice, Telemetry } from "../core/state.js" */

/** @param {string} label @param {(telemetry: Telemetry) => string} read */
function statistic(label, read) {
  const value = h("span", { class: "reading" });
  everyFrame(value, () => {
    const words = read(session.telemetry);
    if (value.textContent !== words) fill(value, words);
  });
  return div("statistic", h("span", {}, label), value);
}

/** @param {AppState} state */
function running({ status: { stream, stream_problem } }) {
  if (!stream) return trMessage(stream_problem) || tr("Starting");
  const words = tr("Running at {rate} Hz with {block} frames.", { rate: stream.rate, block: stream.block });
  return stream.realtime ? words : `${words} ${tr("Real-time priority was not granted.")}`;
}

export const stream = () =>
  section(
    "activity",
    tr("Audio"),
    text(running, "note"),
    statistic(tr("Latency"), (now) => `${now.latency_ms.toFixed(1)} ms`),
    statistic(tr("Load"), (now) => `${now.load_percent.toFixed(0)}%`),
    statistic(tr("Guard reduction"), (now) => `${now.guard_reduction_db.toFixed(1)} dB`),
    statistic(tr("Dropouts in the last minute"), (now) => String(now.xruns)),
    actionButton(tr("Reset dropouts"), "xrun_reset", () => ({})),
  );

const LEVELS = { info: tr("info"), warning: tr("warning"), error: tr("error") };

/** @param {Notice} notice */
const noticeEntry = ({ id, at, level, text: words }) =>
  entry(
    `${new Date(at * 1000).toLocaleTimeString(document.documentElement.lang)}, ${LEVELS[level]}`,
    trMessage(words),
    actionButton(tr("Dismiss"), "dismiss_notice", () => ({ id })),
  );

export const notices = () =>
  section(
    "bell",
    tr("Notices"),
    rebuilt(
      div("stack"),
      (state) => state.status.notices,
      (all) => (all.length ? all.map(noticeEntry).reverse() : [h("p", { class: "note" }, tr("None."))]),
    ),
  );
