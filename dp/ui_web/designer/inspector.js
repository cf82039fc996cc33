// The settings of the chosen item.

import { card, div, fill, h } from "../core/dom.js";
import { tr } from "../core/language.js";
import { button } from "../widgets/buttons.js";
import {
  changed,
  evenSteps,
  isShape,
  KINDS,
  MOST_STEPS,
  stepsOf,
  titleOf,
  within,
  without,
  withSteps,
} from "./design.js";
import { asHex } from "./picture.js";

/** @import { Item } from "./design.js" */
/** @import { Draft } from "./draft.js" */

/** @param {string} label @param {HTMLElement} input */
const field = (label, input) => h("label", { class: "field" }, h("span", {}, label), input);

/** Writes `value()` to the input, but only when that changes, so other updates do not erase half-typed text.
 * @param {Draft} draft @param {HTMLInputElement} input @param {() => string} value */
function following(draft, input, value) {
  let last = /** @type {string | null} */ (null);
  return draft.watch(input, () => {
    if (value() === last) return;
    last = value();
    if (input.value !== last) input.value = last;
  });
}

/** @param {Draft} draft @param {string} label @param {() => number} value @param {(value: number) => void} set */
export function numberField(draft, label, value, set) {
  const onchange = () => {
    if (Number.isFinite(input.valueAsNumber)) set(input.valueAsNumber);
    input.value = String(value());
  };
  const input = h("input", { type: "number", inputmode: "numeric", onchange });
  return field(
    label,
    following(draft, input, () => String(value())),
  );
}

/** @param {Draft} draft @param {Item} first @param {() => void} focusStage */
function settings(draft, first, focusStage) {
  const { id, kind, parameter } = first;
  const item = () => draft.item ?? first;
  /** @param {Partial<Item>} change @param {unknown} [gesture] */
  const set = (change, gesture) => draft.edit(changed(draft.design, id, change), gesture);
  /** @param {string} label @param {"x" | "y" | "width" | "height"} key */
  const length = (label, key) =>
    numberField(
      draft,
      label,
      () => item()[key],
      (value) => set({ [key]: value }),
    );

  /** @param {string} label @param {"fill" | "accent"} key */
  function colour(label, key) {
    const input = h("input", { type: "color", oninput: () => set({ [key]: input.value }, input) });
    const press = () => {
      draft.select(id, draft.picking === key ? null : key);
      if (draft.picking) focusStage();
    };
    const pick = button(tr("Pick"), press, {
      "aria-label": tr("Pick {colour} from the picture", { colour: label.toLowerCase() }),
    });
    draft.watch(pick, () => {
      pick.disabled = !draft.design.picture;
      pick.ariaPressed = String(draft.picking === key);
    });
    return div(
      "row",
      field(
        label,
        following(draft, input, () => asHex(item()[key])),
      ),
      pick,
    );
  }

  function text() {
    const input = h("input", { maxlength: 256, autocomplete: "off", oninput: () => set({ text: input.value }, input) });
    return field(
      tr("Text"),
      following(draft, input, () => item().text),
    );
  }

  function inverted() {
    const control = button(tr("Inverted"), () => set({ inverted: !item().inverted }));
    return draft.watch(control, () => control.setAttribute("aria-pressed", String(item().inverted)));
  }

  const steps = () =>
    numberField(
      draft,
      tr("Positions (0 is continuous)"),
      () => stepsOf(draft.design, parameter).length,
      (count) => draft.edit(withSteps(draft.design, parameter, evenSteps(within(count, 0, MOST_STEPS)))),
    );
  const has = (/** @type {import("./design.js").Option} */ option) => KINDS[kind].options.includes(option);
  const size =
    kind === "knob" ? [length(tr("Size"), "width")] : [length(tr("Width"), "width"), length(tr("Height"), "height")];
  return [
    h("h2", {}, titleOf(first)),
    div("row", length(tr("Left"), "x"), length(tr("Top"), "y"), ...size),
    div(
      "row",
      has("fill") && colour(tr("Fill"), "fill"),
      has("accent") && colour(has("fill") ? tr("Accent") : tr("Colour"), "accent"),
    ),
    has("text") && text(),
    !isShape(first) && has("fill") && steps(),
    div(
      "row",
      has("inverted") && inverted(),
      button(tr("Delete"), () => draft.edit(without(draft.design, id))),
    ),
  ];
}

/** @param {Draft} draft @param {() => void} focusStage */
export function inspector(draft, focusStage) {
  const element = card(tr("Chosen item"));
  let shown = /** @type {string | null} */ (null);
  return draft.watch(element, () => {
    const item = draft.item;
    const now = item ? `${item.id} ${titleOf(item)}` : "";
    if (now === shown) return;
    shown = now;
    if (item) fill(element, ...settings(draft, item, focusStage));
    else fill(element, h("p", { class: "note" }, tr("Choose an item on the panel to change it.")));
  });
}
