// Loading and saving a design: as dp's installed panel, or as an XML file.

import { div, download, h } from "../core/dom.js";
import { request } from "../core/http.js";
import { tr } from "../core/language.js";
import { button } from "../widgets/buttons.js";
import { sheet, toast } from "../widgets/dialogs.js";
import { fromTemplate } from "./read.js";

/** @import { Template } from "../panel/template.js" */
/** @import { Draft } from "./draft.js" */

const LARGEST_FILE_MB = 8;
const MOST_LISTED = 12;

/** @param {string} identifier @returns {Promise<{ template: Template | null, problem: string }>} */
export const installedPanel = (identifier) => request(`panels/of/${encodeURIComponent(identifier)}`);

/**
 * Has dp parse and check template XML, and returns the templates in it.
 * @param {string | Blob} xml @returns {Promise<Template[]>}
 */
export const checked = async (xml) => (await request("panels/check", xml)).templates;

/** @param {string[]} losses */
export function lossList(losses) {
  const more = losses.length > MOST_LISTED ? [tr("{count} more", { count: losses.length - MOST_LISTED })] : [];
  return h("ul", { class: "losses" }, ...[...losses.slice(0, MOST_LISTED), ...more].map((loss) => h("li", {}, loss)));
}

/** @param {Draft} draft @param {Template} template @param {string[]} names The plugin's parameters. */
function open(draft, template, names) {
  const { design, dropped } = fromTemplate(template, names);
  const strange = template.parameters.map(({ ref }) => ref).filter((ref) => !names.includes(ref));
  const remarks = [
    template.id !== draft.identifier &&
      tr("It was made for another plugin, {id}.", { id: template.ref || template.id }),
    strange.length > 0 &&
      tr("This plugin has no parameter named {names}. Check what each control was matched to.", {
        names: strange.slice(0, MOST_LISTED).join(", "),
      }),
    dropped.length > 0 && tr("The designer has dropped:"),
  ].filter((remark) => remark !== false);
  draft.edit(design);
  draft.select(0);
  if (!remarks.length) return toast(tr("Imported. Undo brings back the design before it."), "info");
  sheet(tr("Imported, with changes"), () => [...remarks.map((remark) => h("p", {}, remark)), lossList(dropped)]);
}

/** @param {Draft} draft @param {File} file @param {string[]} names */
export async function importFile(draft, file, names) {
  if (file.size > LARGEST_FILE_MB * 2 ** 20)
    throw new Error(tr("{name} is larger than {megabytes} MB.", { name: file.name, megabytes: LARGEST_FILE_MB }));
  const templates = await checked(file);
  const template = templates.find(({ id }) => id === draft.identifier) ?? templates[0];
  if (!template) throw new Error(tr("{name} holds no template.", { name: file.name }));
  open(draft, template, names);
}

/** @param {Draft} draft @param {string[]} names */
export async function importInstalled(draft, names) {
  const { template, problem } = await installedPanel(draft.identifier);
  if (!template) throw new Error(problem || tr("This plugin has no panel installed."));
  open(draft, template, names);
}

/** @param {string} xml @param {string} name */
export function exportFile(xml, name) {
  download(new Blob([xml], { type: "application/xml" }), `${name.replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 64)}.xml`);
}

/**
 * Installs the design. Asks first if the installed panel is faulty, or has parts that a design cannot hold.
 * @param {Draft} draft @param {string} xml
 */
export async function install(draft, xml) {
  const { design } = draft;
  async function send() {
    await request("panels/install", xml);
    await draft.installed(design);
  }
  const { template, problem } = await installedPanel(draft.identifier);
  const losses = template
    ? fromTemplate(template, []).dropped
    : problem
      ? [tr("A template with a fault: {problem}", { problem })]
      : [];
  if (!losses.length) return send();
  sheet(tr("Replace the installed panel?"), (close) => {
    const replace = () => {
      close();
      send().catch((error) => toast(error.message));
    };
    return [
      h("p", {}, tr("These parts of it would be lost:")),
      lossList(losses),
      div("row", button(tr("Keep it"), close), button(tr("Replace it"), replace, { class: "accent" })),
    ];
  });
}
