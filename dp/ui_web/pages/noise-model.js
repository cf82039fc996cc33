// The button that installs DeepFilterNet3, and what to do when it is too slow for this machine.

import { rebuilt, text } from "../core/bind.js";
import { div, h } from "../core/dom.js";
import { placeOf } from "../core/effects.js";
import { tr, trMessage } from "../core/language.js";
import { actionButton } from "../widgets/buttons.js";

/** @import { AppState } from "../core/state.js" */

const RNNOISE = 1; // RNNoise's index among the choices of the Model parameter.

/** @param {AppState} state */
function news({ status: { models } }) {
  if (models.downloading) return tr("Downloading DeepFilterNet3: {percent}%", { percent: models.percent });
  if (models.installed.length) return tr("DeepFilterNet3 is installed.");
  return trMessage(models.problem) || tr("RNNoise is built in. DeepFilterNet3 leaves less noise and a clearer voice.");
}

export const modelOffer = () =>
  rebuilt(
    div("stack"),
    ({ status: { models } }) => !(models.installed.length || models.downloading),
    (wanted) => [
      wanted && actionButton(tr("Get DeepFilterNet3 (8 MB)"), "install_model", () => ({}), { class: "accent" }),
      text(news, "note"),
    ],
  );

/** @param {number} track @param {number} id @param {number} block */
function remedies(track, id, block) {
  /** @param {AppState} state */
  const rnnoise = (state) => ({ ...placeOf(state, track, id), name: "model", value: RNNOISE });
  return [
    h("p", { role: "alert" }, tr("This machine cannot keep up with DeepFilterNet3.")),
    actionButton(tr("Use RNNoise"), "set_parameter", rnnoise),
    block
      ? actionButton(tr("Use a buffer of {frames} frames", { frames: block }), "select_devices", () => ({ block }))
      : h("p", { class: "note" }, tr("A larger buffer in the sound server's own settings may help.")),
  ];
}

/**
 * The model card of Noise Removal's editor: the download offer, or remedies if the model is too slow.
 * @param {number} track @param {number} id
 */
export const modelPanel = (track, id) =>
  rebuilt(
    div("stack"),
    ({ status: { models } }) => ({ tooSlow: models.too_slow, block: models.larger_block }),
    ({ tooSlow, block }) => (tooSlow ? remedies(track, id, block) : [modelOffer()]),
  );
