// Turning a track down while another is loud.

import { everyFrame, rebuilt, text } from "../core/bind.js";
import { card, div, fill, h } from "../core/dom.js";
import { DUCKING } from "../core/faders.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton } from "../widgets/buttons.js";
import { typeableFader } from "../widgets/typed.js";
import { opener, pickTrack } from "./choosing.js";
import { trackOf } from "./tracks.js";

/** @param {number} track */
function amount(track) {
  const line = h("p", { class: "note" });
  return everyFrame(line, () => {
    const words = tr("Ducked by {ducked_db} dB", {
      ducked_db: Math.abs(session.telemetry.tracks[track]?.ducked_db ?? 0).toFixed(1),
    });
    if (line.textContent !== words) fill(line, words);
  });
}

/** @param {number} track @param {number} by @param {() => void} choose */
function settings(track, by, choose) {
  const under = opener(
    text((state) => tr("Ducks under {name}", { name: trackOf(state, by).name })),
    "duck_track",
    choose,
  );
  const stop = actionButton(tr("Stop ducking"), "stop_ducking", () => ({ track }));
  const faders = DUCKING.map((scale) =>
    typeableFader({
      label: tr(scale.label),
      scale,
      value: (state) => trackOf(state, track).duck?.[scale.name] ?? scale.default,
      display: (value) => `${Math.round(value)} ${scale.unit}`,
      action: "duck_track",
      params: (value) => ({ track, by, [scale.name]: value }),
    }),
  );
  return [div("row", under, stop), ...faders, amount(track)];
}

/** @param {number} track */
export function duckingTab(track) {
  const choose = () =>
    pickTrack(
      tr("Duck under"),
      (by) => session.act("duck_track", { track, by }),
      ({ id }) => id !== track,
    );
  const invitation = () => [
    h("p", { class: "note" }, tr("Ducking turns this track down while another is loud, as music under a voice.")),
    opener(tr("Duck under a track"), "duck_track", choose, "accent"),
  ];
  return rebuilt(
    card(tr("Ducking")),
    (state) => trackOf(state, track).duck?.by,
    (by) => (by ? settings(track, by, choose) : invitation()),
  );
}
