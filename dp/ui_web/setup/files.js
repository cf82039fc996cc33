// Presets and backups, to and from this device.

import { div, download, h } from "../core/dom.js";
import { request } from "../core/http.js";
import { tr, trMessage } from "../core/language.js";
import { button, needs } from "../widgets/buttons.js";
import { toast } from "../widgets/dialogs.js";
import { confirm, reasonOf, section } from "../widgets/forms.js";

const LARGEST_MB = 32;

/** @param {string} label @param {string} what @param {string} name */
export function exportButton(label, what, name) {
  async function save() {
    download(new Blob([JSON.stringify(await request(`export/${what}`), null, 2)]), name);
  }
  const control = button(label, () => save().catch((error) => toast(reasonOf(error))));
  return needs("refresh_devices", control); // Stands in for export: both need the edit permission and work in panic.
}

/** @param {string} label @param {string} consequence @param {number} [slot] */
export function importButton(label, consequence, slot) {
  // With `accept`, iOS would grey out every file whose ending it does not know.
  const picker = h("input", { type: "file" });
  picker.onchange = () => {
    const file = picker.files?.[0];
    picker.value = "";
    if (!file) return;
    if (file.size > LARGEST_MB * 2 ** 20)
      return toast(tr("{name} is over {megabytes} MB.", { name: file.name, megabytes: LARGEST_MB }));
    confirm(tr("Import {name}?", { name: file.name }), consequence, tr("Import"), async () => {
      const { summary, remarks } = await request(slot === undefined ? "import" : `import?slot=${slot}`, file);
      toast([summary, ...remarks].map(trMessage).join(" "), remarks.length ? "warning" : "info");
    });
  };
  return needs(
    "restore",
    button(label, () => picker.click()),
  );
}

export const backups = () =>
  section(
    "save",
    tr("Backups"),
    div(
      "row",
      exportButton(tr("Save settings"), "settings", "dp.dpbackup"),
      exportButton(tr("Full backup"), "full", "dp.dpfullbackup"),
    ),
    importButton(
      tr("Import a preset or a backup"),
      tr("A preset goes to the first empty slot. A backup replaces the settings."),
    ),
    h("p", { class: "note" }, tr("Accounts are in no backup. They are in dp's config folder.")),
  );
