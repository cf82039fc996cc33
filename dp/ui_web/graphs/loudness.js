// Loudness against its target, and true peak.

import { bind, measure } from "../core/bind.js";
import { card, div, fill, h } from "../core/dom.js";
import { AXES, COLOURS, ON_TARGET_LU } from "../core/editors.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { placed, shareOf } from "./plot.js";

/** @import { AppState, Loudness, Telemetry } from "../core/state.js" */
/** @typedef {[string, string]} Words A text, which is empty when there is nothing to measure, and its colour. */

const FIGURE_PERIOD_MS = 300; // A number that changes faster cannot be read.
const QUIETEST_DB = -70;
const HOT_TRUE_PEAK_DB = -0.5;

/** A large live number under its label. @param {string} label @param {(telemetry: Telemetry) => Words} select */
export function figure(label, select) {
  const value = h("strong");
  let shownAt = -FIGURE_PERIOD_MS;
  measure(value, (telemetry) => {
    const [words, colour] = select(telemetry);
    if ((words && performance.now() - shownAt < FIGURE_PERIOD_MS) || value.textContent === (words || "–")) return;
    shownAt = performance.now();
    fill(value, words || "–").style.color = words ? colour : "";
  });
  return h("div", { class: "figure", role: "group", "aria-label": label }, h("span", {}, label), value);
}

/** @param {Loudness | undefined} loudness @param {number} target @returns {Words} */
export function loudnessWords(loudness, target) {
  const lufs = loudness?.average_lufs ?? QUIETEST_DB;
  const colour = Math.abs(lufs - target) <= ON_TARGET_LU ? COLOURS.target : lufs > target ? COLOURS.over : "";
  return [lufs > QUIETEST_DB ? `${lufs.toFixed(1)} LUFS` : "", colour];
}

/** @param {Loudness | undefined} loudness @returns {Words} */
export function truePeakWords(loudness) {
  const peak = loudness?.true_peak_db ?? QUIETEST_DB;
  return [peak > QUIETEST_DB ? `${peak.toFixed(1)} dBTP` : "", peak > HOT_TRUE_PEAK_DB ? COLOURS.over : ""];
}

/** @param {(state: AppState) => number} targetOf */
export function loudnessCard(targetOf) {
  const [axis, level, target] = [AXES.loudness, div("level"), div("target")];
  bind(target, targetOf, (lufs) => {
    placed(fill(target, h("span", {}, tr("Target {lufs}", { lufs: Number(lufs.toPrecision(3)) }))), [
      shareOf(axis, lufs),
      1,
    ]).style.width = `${(200 * ON_TARGET_LU) / (axis.high - axis.low)}%`;
  });
  measure(level, ({ loudness }) => {
    level.style.transform = `scaleX(${shareOf(axis, loudness.momentary_lufs)})`;
  });
  return card(
    tr("Loudness"),
    div(
      "row",
      figure(tr("Loudness"), ({ loudness }) => loudnessWords(loudness, targetOf(session.state))),
      figure(tr("True peak"), ({ loudness }) => truePeakWords(loudness)),
    ),
    div("loudness", target, level),
  );
}
