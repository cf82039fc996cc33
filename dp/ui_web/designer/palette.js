// Adds controls and shapes, and sets the panel's picture and size.

import { rebuilt } from "../core/bind.js";
import { card, div, fill, h } from "../core/dom.js";
import { effectOf, placeOf, settingOf, statusOf } from "../core/effects.js";
import { request } from "../core/http.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton, button, needs } from "../widgets/buttons.js";
import { toast } from "../widgets/dialogs.js";
import { added, KINDS, MOST_ITEMS, newItem, resized, stepsOf, withSteps } from "./design.js";
import { numberField } from "./inspector.js";
import { learn } from "./learn.js";
import { readPicture } from "./picture.js";

/** @import { Kind } from "./design.js" */
/** @import { Draft } from "./draft.js" */

/** @param {string} label @param {string} accept @param {(file: File) => Promise<void>} take Its errors are shown. */
export function fileButton(label, accept, take) {
  const onchange = () => {
    const file = input.files?.[0];
    input.value = ""; // So that the same file can be chosen again.
    if (file) take(file).catch((error) => toast(error.message));
  };
  const input = h("input", { type: "file", accept, hidden: true, onchange });
  return div(
    "row",
    button(label, () => input.click()),
    input,
  );
}

/** @param {Draft} draft @param {number} track @param {number} id @param {() => void} focusStage */
export function palette(draft, track, id, focusStage) {
  const parameters = statusOf(session.state, id)?.parameters ?? [];
  const names = parameters.map(({ name }) => name);
  const found = h("p", { class: "note", role: "status" });
  const choice = h(
    "select",
    { "aria-label": tr("Parameter"), onchange: () => fill(found) },
    ...names.map((value) => h("option", { value }, value)),
  );
  /** @type {Map<string, number[]>} */
  const learnt = new Map();

  /** @param {Kind} kind @param {string} name */
  function add(kind, name) {
    if (draft.design.items.length >= MOST_ITEMS)
      return toast(tr("A panel holds up to {count} items.", { count: MOST_ITEMS }));
    const steps = learnt.get(name) ?? stepsOf(draft.design, name);
    learnt.delete(name); // The design now holds these steps, and the user may correct them there.
    const design = added(name ? withSteps(draft.design, name, steps) : draft.design, newItem(kind, name));
    draft.edit(design);
    draft.select(design.items.at(-1)?.id ?? 0);
    focusStage();
  }

  const controls = /** @type {Kind[]} */ (["knob", "slider", "button", "name", "value"]).map((kind) =>
    h("button", { type: "button", disabled: !names.length, onclick: () => add(kind, choice.value) }, KINDS[kind].label),
  );
  const shapes = /** @type {Kind[]} */ (["rectangle", "ellipse"]).map((kind) =>
    button(KINDS[kind].label, () => add(kind, "")),
  );
  const editor = rebuilt(
    div("stack"),
    (state) => statusOf(state, id)?.has_editor,
    (has) => [
      has &&
        actionButton(tr("Or move it in the plugin's window"), "plugin_editor", (state) => placeOf(state, track, id)),
    ],
  );
  const element = card(
    tr("Add"),
    h("h2", {}, tr("Add")),
    choice,
    editor,
    found,
    div("row kinds", ...controls),
    div("row", ...shapes),
  );
  const effect = effectOf(session.state, track, id);
  learn(element, id, new Map(parameters.map((each) => [each.name, settingOf(effect, each)])), (name, steps) => {
    choice.value = name;
    learnt.set(name, steps);
    const words = steps.length
      ? tr("{name} moved: a switch with {count} positions.", { name, count: steps.length })
      : tr("{name} moved: continuous.", { name });
    if (found.textContent !== words) fill(found, words);
  });
  return element;
}

/** @param {Draft} draft @param {File} file */
async function usePicture(draft, file) {
  const { picture, width, height } = await readPicture(file);
  draft.edit(resized({ ...draft.design, picture }, width, height));
}

/**
 * A button that has dp take a screenshot of the plugin's window, and makes that the background.
 * @param {Draft} draft @param {number} track @param {number} id
 */
export function pictureButton(draft, track, id) {
  const label = tr("Take the plugin's picture");
  async function take() {
    if (control.ariaBusy) return;
    fill(control, tr("Taking the picture…")).ariaBusy = "true";
    try {
      const { png } = await request("panels/picture", placeOf(session.state, track, id));
      const bytes = Uint8Array.from(atob(png), (character) => character.charCodeAt(0));
      await usePicture(draft, new File([bytes], tr("The plugin's picture")));
    } finally {
      fill(control, label).ariaBusy = null;
    }
  }
  const control = button(label, () => take().catch((error) => toast(error.message)));
  return needs("plugin_editor", control, (state) => Boolean(statusOf(state, id)?.has_editor));
}

/** @param {Draft} draft @param {number} track @param {number} id */
export function backdrop(draft, track, id) {
  const choose = fileButton(tr("Choose picture"), "image/*", (file) => usePicture(draft, file));
  const remove = button(tr("Remove picture"), () => draft.edit({ ...draft.design, picture: "" }));
  draft.watch(remove, () => remove.toggleAttribute("disabled", !draft.design.picture));
  /** @param {string} label @param {"width" | "height"} key */
  const side = (label, key) =>
    numberField(
      draft,
      label,
      () => draft.design[key],
      (value) => {
        const size = { ...draft.design, [key]: value };
        draft.edit(resized(draft.design, size.width, size.height));
      },
    );
  return card(
    tr("Background"),
    h("h2", {}, tr("Background")),
    pictureButton(draft, track, id),
    div("row", choose, remove),
    div("row", side(tr("Panel width"), "width"), side(tr("Panel height"), "height")),
  );
}
