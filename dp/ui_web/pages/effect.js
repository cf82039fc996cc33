// One effect's editor: its header, and the layout for each kind of effect.

import { rebuilt, text, watching } from "../core/bind.js";
import { card, div, fill, h, stylesheet } from "../core/dom.js";
import { VIEWS } from "../core/editors.js";
import { effectOf, MICROPHONE, placeOf, statusOf } from "../core/effects.js";
import { withIcon } from "../core/icons.js";
import { tr, trMessage } from "../core/language.js";
import { descriptionOf, nameOf } from "../core/readouts.js";
import { bandsEditor } from "../editor/bands.js";
import { Edited } from "../editor/edited.js";
import { loudness, removal, spectrum, transfer } from "../editor/views.js";
import { actionButton, backButton, lit, toggle } from "../widgets/buttons.js";
import { moreButton } from "./chain.js";
import { modelPanel } from "./noise-model.js";
import { control, generatedPanel, knob } from "./parameters.js";

/** @import { AppState } from "../core/state.js" */

await stylesheet("editor");

/** @param {number} track @param {number} id */
function pluginCard(track, id) {
  const place = (/** @type {AppState} */ state) => placeOf(state, track, id);
  const next = rebuilt(
    div("row"),
    (state) => statusOf(state, id)?.phase,
    (phase) => [
      phase === "untrusted" && actionButton(tr("Trust this file"), "trust_plugin", place),
      phase === "disabled" && actionButton(tr("Try again"), "retry_plugin", place),
      phase === "running" && actionButton(tr("Open its window on dp's machine"), "plugin_editor", place),
      toggle(
        tr("Silence if it fails"),
        "silence_if_it_fails",
        (state) => Boolean(effectOf(state, track, id)?.plugin?.silence_if_it_fails),
        (enabled, state) => ({ ...place(state), enabled }),
      ),
    ],
  );
  return card(
    tr("Plugin"),
    text((state) => trMessage(statusOf(state, id)?.reason ?? tr("Loading")), "note"),
    next,
  );
}

/**
 * A plugin's controls. The template code is imported here, since only plugins need it.
 * @param {number} track @param {number} id
 */
function pluginControls(track, id) {
  const holder = div("stack");
  import("../panel/plugin.js").then(
    ({ pluginPanel }) => fill(holder, pluginPanel(track, id)),
    () => fill(holder, generatedPanel(track, id)),
  );
  return holder;
}

/** @param {Edited} edited @param {HTMLElement[]} figures */
function headerTools({ track, id }, figures) {
  const isBypassed = (/** @type {AppState} */ state) => Boolean(effectOf(state, track, id)?.bypassed);
  const params = (/** @type {AppState} */ state) => ({ ...placeOf(state, track, id), bypassed: !isBypassed(state) });
  const bypass = actionButton(withIcon("power", tr("Bypass")), "plugin_bypass", params, { class: "orange bypass" });
  const active = toggle(
    tr("Active"),
    "effect_active",
    (state) => Boolean(effectOf(state, track, id)?.active),
    (enabled, state) => ({ ...placeOf(state, track, id), enabled }),
    { class: "fixed" },
  );
  return [figures.length > 0 && div("figures", ...figures), active, lit(bypass, isBypassed), moreButton(track, id)];
}

/** @param {Edited} edited */
function builtInControls({ track, id, kind, parameters }) {
  const knobs = parameters.filter(({ choices }) => !choices.length).map((each) => knob(track, id, each));
  const choices = parameters.filter(({ choices }) => choices.length).map((each) => control(track, id, each));
  const options = choices.length > 0 && div("options", ...choices, kind === "noise_removal" && modelPanel(track, id));
  return parameters.length > 0 && card(tr("Parameters"), div("knobs", ...knobs), options);
}

/** @param {Edited} edited */
function editor(edited) {
  const { track, id, kind } = edited;
  const view = VIEWS[kind] ?? "";
  if (view === "bands") return { tools: headerTools(edited, []), body: bandsEditor(edited) };
  const { plots, figures } = ({ transfer, removal, loudness }[view] ?? spectrum)(edited);
  const graphs = div("graphs", ...plots.map(({ element }) => element));
  const body =
    kind === "plugin"
      ? [card(tr("Parameters"), pluginControls(track, id)), div("stack", graphs, pluginCard(track, id))]
      : [graphs, builtInControls(edited)];
  return { tools: headerTools(edited, figures), body };
}

/** @param {string[]} words The track and the effect's id. */
export function page(words) {
  const [track, id] = [Number(words[0]), Number(words[1])];
  const back = () => backButton(() => (track === MICROPHONE ? "#/live" : `#/track/${track}/effects`));
  /** @param {AppState} state */
  const title = (state) => {
    const effect = effectOf(state, track, id);
    return effect ? nameOf(state, effect) : tr("This effect is no longer in the chain");
  };
  /** @param {AppState} state */
  const line = (state) => {
    const effect = effectOf(state, track, id);
    if (effect && !effect.active) return tr("Not active: it is unloaded");
    if (effect?.bypassed) return tr("Bypassed: the sound skips this effect");
    if (track === MICROPHONE && state.setup.master_bypass) return tr("All effects are bypassed");
    return effect ? tr(descriptionOf(effect.kind).line) : "";
  };
  return rebuilt(
    watching(div("editor"), Number.isSafeInteger(id) && id > 0 && id < 2 ** 31 ? id : 0),
    (state) => effectOf(state, track, id)?.kind,
    (kind) => {
      const { tools, body } = kind ? editor(new Edited(track, id, kind)) : { tools: [], body: [] };
      const heading = div("title", h("h1", {}, text(title)), text(line, "detail"));
      return [h("header", {}, back(), heading, ...tools), div(kind === "plugin" ? "body plugin" : "body", ...body)];
    },
  );
}
