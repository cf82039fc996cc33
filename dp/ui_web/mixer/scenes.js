// Saving, recalling and deleting scenes.

import { rebuilt } from "../core/bind.js";
import { div, h } from "../core/dom.js";
import { icon, withIcon } from "../core/icons.js";
import { tr, trn } from "../core/language.js";
import { session } from "../core/session.js";
import { actionButton, needs } from "../widgets/buttons.js";
import { ask, sheet } from "../widgets/dialogs.js";
import { confirm, opener, option } from "./choosing.js";

const ABOUT = tr("A scene keeps the tracks, with their effects, routing and mutes, and the microphone's slot.");

/** @param {string} name */
function save(name) {
  const write = () => {
    session.act("save_scene", { name });
    openScenes();
  };
  if (!session.state.setup.mixer.scenes.some((scene) => scene.name === name)) write();
  else confirm(tr("Save over {name}?", { name }), tr("Undo brings it back."), tr("Save over"), write);
}

/** @param {{ name: string, count: number }} scene @param {() => void} close */
function sceneRow({ name, count }, close) {
  const choose = () => {
    close();
    session.act("recall_scene", { name });
  };
  const recall = needs(
    "recall_scene",
    option({
      label: name,
      detail: trn("{count} track. Tap to recall", "{count} tracks. Tap to recall", count),
      choose,
    }),
  );
  const update = opener(tr("Save over"), "save_scene", () => save(name), "fixed");
  update.ariaLabel = tr("Save over {name}", { name });
  const look = { class: "fixed narrow", "aria-label": tr("Delete {name}", { name }) };
  const remove = actionButton(icon("x"), "delete_scene", () => ({ name }), look);
  return div("row", recall, update, remove);
}

export function openScenes() {
  sheet(tr("Scenes"), (close) => [
    h("p", { class: "note" }, ABOUT),
    opener(withIcon("plus", tr("Save this mix")), "save_scene", () => ask(tr("Name this scene"), "", save), "accent"),
    rebuilt(
      div("stack"),
      (state) => state.setup.mixer.scenes.map(({ name, tracks }) => ({ name, count: tracks.length })),
      (scenes) => scenes.map((scene) => sceneRow(scene, close)),
    ),
  ]);
}
