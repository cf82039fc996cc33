// The guided start: four steps, each ticked off as the design reaches it.

import { card, fill, h } from "../core/dom.js";
import { tr } from "../core/language.js";
import { button } from "../widgets/buttons.js";

/** @import { Draft } from "./draft.js" */

/** @type {[words: string, isDone: (draft: Draft, tried: boolean) => boolean][]} */
const STEPS = [
  [tr("Take the plugin's picture, or choose one, as the background."), (draft) => Boolean(draft.design.picture)],
  [
    tr("Choose a parameter, add a knob, slider or button for it, and drag that into place."),
    (draft) => draft.design.items.some(({ kind }) => ["knob", "slider", "button"].includes(kind)),
  ],
  [tr("Press Try live, and move the control."), (draft, tried) => tried || draft.safety === "installed"],
  [tr("Press Install, and every device has the panel."), (draft) => draft.safety === "installed"],
];

/**
 * Builds the guide's card, which starts open if the design is empty, and `opener`, the button that toggles it.
 * @param {Draft} draft @param {HTMLElement} firstStep The control that does the first step.
 */
export function guide(draft, firstStep) {
  let tried = false;
  const steps = h("ol", { class: "guide" });
  const toggle = () => {
    element.hidden = !element.hidden;
    opener.ariaExpanded = String(!element.hidden);
    show();
  };
  const opener = button(tr("Guide"), toggle);
  const element = card(tr("Guide"), h("h2", {}, tr("A first panel")), steps, firstStep);
  element.hidden = Boolean(draft.design.picture || draft.design.items.length);
  opener.ariaExpanded = String(!element.hidden);

  function show() {
    const done = STEPS.map(([, isDone]) => isDone(draft, tried));
    const current = done.indexOf(false, done.lastIndexOf(true) + 1);
    const step = (/** @type {number} */ n) => ({
      class: done[n] ? "done" : "",
      "aria-current": n === current && "step",
    });
    fill(steps, ...(element.hidden ? [] : STEPS.map(([words], n) => h("li", step(n), words))));
    firstStep.hidden = current !== 0;
  }
  function markTried() {
    tried = true;
    show();
  }
  return { element: draft.watch(element, show), opener, markTried };
}
