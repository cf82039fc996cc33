// Saving, recalling and deleting scenes.

import { rebuilt } from "../core/bind.js";
import { div, h } from "../core/dom.js";
import { session } from "../core/session.js";
import { actionButton, needs } from "../widgets/buttons.js";
import { ask, sheet } from "../widgets/dialogs.js";
import { confirm, opener, option } from "./choosing.js";
import { countText } from "./tracks.js";

const ABOUT = "A scene keeps the tracks, with their effects, routing and mutes, and the microphone's slot.";

/** @param {string} name */
function save(name) {
  const write = () => {
    session.act("save_scene", { name });
    openScenes();
  };
  if (!session.state.setup.mixer.scenes.some((scene) => scene.name === name)) write();
  else confirm(`Save over ${name}?`, "Undo brings it back.", "Save over", write);
}

/** @param {{ name: string, count: number }} scene @param {() => void} close */
function sceneRow({ name, count }, close) {
  const choose = () => {
    close();
    session.act("recall_scene", { name });
  };
  const recall = needs("recall_scene", option({ label: name, detail: `${countText(count)}. Tap to recall`, choose }));
  const update = opener("Save over", "save_scene", () => save(name), "fixed");
  update.ariaLabel = `Save over ${name}`;
  const look = { class: "fixed narrow", "aria-label": `Delete ${name}` };
  const remove = actionButton("✕", "delete_scene", () => ({ name }), look);
  return div("row", recall, update, remove);
}

export function openScenes() {
  sheet("Scenes", (close) => [
    h("p", { class: "note" }, ABOUT),
    opener("+ Save this mix", "save_scene", () => ask("Name this scene", "", save), "accent"),
    rebuilt(
      div("stack"),
      (state) => state.setup.mixer.scenes.map(({ name, tracks }) => ({ name, count: tracks.length })),
      (scenes) => scenes.map((scene) => sceneRow(scene, close)),
    ),
  ]);
}
