// What is set once in a while: devices, the guard, slots, backups, and any other action.

import { div, stylesheet } from "../core/dom.js";
import { withIcon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { modelOffer } from "../pages/noise-model.js";
import { button, needs } from "../widgets/buttons.js";
import { section } from "../widgets/forms.js";
import { anyAction } from "./actions.js";
import { chat, devices, guard, headphones } from "./audio.js";
import { backups } from "./files.js";
import { language } from "./language.js";
import { slots } from "./slots.js";
import { speakers } from "./speakers.js";
import { notices, stream } from "./status.js";

await stylesheet("forms");

/** @param {string} label @param {"undo" | "redo"} action */
const step = (label, action) =>
  needs(
    action,
    button(withIcon(`${action}-2`, label), () => session.act(action, {})),
    (state) => state.history[action] > 0,
  );

export function page() {
  const history = div("row phone-only", step(tr("Undo"), "undo"), step(tr("Redo"), "redo"));
  const cards = [
    slots(),
    devices(),
    speakers(),
    headphones(),
    chat(),
    section("sparkles", tr("Noise Removal"), modelOffer()),
    guard(),
    stream(),
    language(),
    notices(),
    backups(),
    anyAction(),
  ];
  return div("cards", history, ...cards);
}
