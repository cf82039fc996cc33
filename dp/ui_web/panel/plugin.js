// A plugin's controls: its template if it has one, or else the generated panel.

import { bind, rebuilt } from "../core/bind.js";
import { div, fill, h } from "../core/dom.js";
import { statusOf } from "../core/effects.js";
import { request } from "../core/http.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { generatedPanel } from "../pages/parameters.js";
import { button } from "../widgets/buttons.js";
import { menu, toast } from "../widgets/dialogs.js";
import { panelFrame } from "./frame.js";
import { frozeLastTime } from "./freezes.js";

/** @import { Found, Template } from "./template.js" */

const LARGEST_MB = 8;
const FROZE = tr("This panel seems to have frozen the page last time, so it was not started. Panel tries it again.");

/** @template {HTMLButtonElement} E @param {E} control */
function forEditors(control) {
  return bind(
    control,
    () => session.online && Boolean(session.me?.permissions.includes("edit")),
    (enabled) => {
      control.disabled = !enabled;
    },
  );
}

/** @param {File} file @param {string} identifier */
async function install(file, identifier) {
  if (file.size > LARGEST_MB * 2 ** 20) throw new Error(tr("it is over {megabytes} MB", { megabytes: LARGEST_MB }));
  /** @type {{ templates: Template[] }} */
  const { templates } = await request("panels/check", file);
  if (!templates.some(({ id }) => id === identifier)) {
    throw new Error(
      tr("it is for the plugin with the id {id}, and this one's is {identifier}", { id: templates[0]?.id, identifier }),
    );
  }
  await request("panels/install", file);
}

/** @param {number} track @param {number} id @param {string} identifier */
function chooser(track, id, identifier) {
  const [views, controls, tools] = [div("row"), div("stack"), div("row")];
  const problem = h("p", { class: "panel-problem", role: "alert" });
  const warning = h("p", { class: "panel-problem", role: "status" });
  const picker = h("input", { type: "file", accept: ".xml", hidden: true, onchange: importPicked });
  const element = div("stack", views, problem, warning, controls, tools, picker);
  /** @type {Found | null} */
  let found = null;
  let latest = 0;

  /** @param {Template | null} template */
  function show(template) {
    fill(warning);
    fill(controls, template ? panelFrame(template, track, id) : generatedPanel(track, id));
    [...views.children].forEach((view, place) => {
      view.ariaPressed = String(place === (template ? 0 : 1));
    });
  }

  async function load() {
    const attempt = ++latest;
    /** @type {Found} */
    const now = await request(`panels/of/${encodeURIComponent(identifier)}`).catch(
      (error) => found ?? { template: null, xml: "", problem: error.message },
    );
    if (attempt !== latest) return;
    fill(problem, now.problem && tr("Its template cannot be used. {problem}", { problem: now.problem }));
    if (now.xml === found?.xml && now.problem === found.problem) return;
    const isSuspect = !found && now.template && frozeLastTime(identifier);
    found = now;
    fill(
      views,
      ...(now.template
        ? [button(tr("Panel"), () => show(now.template)), button(tr("All parameters"), () => show(null))]
        : []),
    );
    fill(
      tools,
      forEditors(button(tr("Import panel"), () => picker.click())),
      Boolean(now.template || now.problem) && forEditors(button(tr("Remove panel"), askToRemove)),
      h("a", { class: "panel-link", href: `#/designer/${track}/${id}` }, tr("Design panel")),
    );
    show(isSuspect ? null : now.template);
    if (isSuspect) fill(warning, FROZE);
  }

  function importPicked() {
    const file = picker.files?.[0];
    picker.value = "";
    if (file)
      install(file, identifier).then(load, (error) =>
        fill(problem, tr("{name} was not imported: {message}", { name: file.name, message: error.message })),
      );
  }

  function askToRemove() {
    const remove = () => request("panels/remove", { id: identifier }).then(load, (error) => toast(error.message));
    menu(tr("Remove this plugin's panel for everyone?"), [button(tr("Remove"), remove)]);
  }

  return bind(
    element,
    () => session.online,
    (online) => online && load(),
  );
}

/** @param {number} track @param {number} id */
export function pluginPanel(track, id) {
  return rebuilt(
    div("plugin-panel"),
    (state) => statusOf(state, id)?.identifier,
    (identifier) => [identifier ? chooser(track, id, identifier) : generatedPanel(track, id)],
  );
}
