// What is set once in a while: devices, the guard, slots, backups, and any other action.

import { div, stylesheet } from "../core/dom.js";
import { session } from "../core/session.js";
import { button, needs } from "../widgets/buttons.js";
import { anyAction } from "./actions.js";
import { devices, guard, waysOut } from "./audio.js";
import { backups } from "./files.js";
import { slots } from "./slots.js";
import { notices, stream } from "./status.js";

await stylesheet("forms");

/** @param {string} label @param {"undo" | "redo"} action */
const step = (label, action) =>
  needs(
    action,
    button(label, () => session.act(action, {})),
    (state) => state.history[action] > 0,
  );

export function page() {
  const history = div("row", step("↶ Undo", "undo"), step("↷ Redo", "redo"));
  return div("cards", history, slots(), devices(), waysOut(), guard(), stream(), notices(), backups(), anyAction());
}
