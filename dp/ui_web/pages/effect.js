// One effect's editor.

import { everyFrame, rebuilt, text } from "../core/bind.js";
import { card, div, fill, h } from "../core/dom.js";
import { effectOf, labelOf, MICROPHONE, placeOf, statusOf } from "../core/effects.js";
import { session } from "../core/session.js";
import { actionButton, backButton, button, toggle } from "../widgets/buttons.js";
import { bypassButton, effectMenu } from "./chain.js";
import { generatedPanel } from "./parameters.js";

/** @import { AppState } from "../core/state.js" */

/** @type {Record<string, (value: number) => string>} */
const READINGS = {
  voice: (value) => `Voice ${Math.round(100 * value)}%`,
  loudness_lufs: (value) => `Loudness ${value.toFixed(0)} LUFS`,
  gain_db: (value) => `Gain ${value.toFixed(1)} dB`,
  reduction_db: (value) => `Reduction ${value.toFixed(1)} dB`,
};

/** @param {number} id */
function readings(id) {
  const line = h("p", { class: "note" });
  return everyFrame(line, () => {
    const words = Object.entries(session.telemetry.effects[id] ?? {}).flatMap(
      ([name, value]) => READINGS[name]?.(value) ?? [],
    );
    if (line.textContent !== words.join(" · ")) fill(line, words.join(" · "));
  });
}

/** @param {number} track @param {number} id */
function pluginCard(track, id) {
  const place = (/** @type {AppState} */ state) => placeOf(state, track, id);
  const next = rebuilt(
    div("row"),
    (state) => statusOf(state, id)?.phase,
    (phase) => [
      phase === "untrusted" && actionButton("Trust this file", "trust_plugin", place),
      phase === "disabled" && actionButton("Try again", "retry_plugin", place),
      phase === "running" && actionButton("Open its window on dp's machine", "plugin_editor", place),
      toggle(
        "Silence if it fails",
        "silence_if_it_fails",
        (state) => Boolean(effectOf(state, track, id)?.plugin?.silence_if_it_fails),
        (enabled, state) => ({ ...place(state), enabled }),
      ),
    ],
  );
  return card(
    "Plugin",
    text((state) => statusOf(state, id)?.reason ?? "Loading", "note"),
    next,
  );
}

/** Only a plugin needs the code for templates. @param {number} track @param {number} id */
function pluginControls(track, id) {
  const holder = div("stack");
  import("../panel/plugin.js").then(
    ({ pluginPanel }) => fill(holder, pluginPanel(track, id)),
    () => fill(holder, generatedPanel(track, id)),
  );
  return holder;
}

/** @param {string[]} words The track and the effect's id. */
export function page(words) {
  const [track, id] = [Number(words[0]), Number(words[1])];
  const back = () => backButton(() => (track === MICROPHONE ? "#/live" : `#/track/${track}/effects`));
  const title = (/** @type {AppState} */ state) => {
    const effect = effectOf(state, track, id);
    return effect ? labelOf(state, effect) : "This effect is no longer in the chain";
  };
  return rebuilt(
    div("stack column"),
    (state) => effectOf(state, track, id)?.kind,
    (kind) => [
      h(
        "header",
        { class: "row" },
        back(),
        h("h1", {}, text(title)),
        kind && bypassButton(track, id),
        kind && button("⋯", () => effectMenu(track, id), { class: "fixed narrow", "aria-label": "More" }),
      ),
      kind && card("Parameters", readings(id), (kind === "plugin" ? pluginControls : generatedPanel)(track, id)),
      kind === "plugin" && pluginCard(track, id),
    ],
  );
}
