// The panel designer's page.

import { bind, rebuilt, text } from "../core/bind.js";
import { card, div, fill, h, stylesheet } from "../core/dom.js";
import { chainOf, effectOf, statusOf } from "../core/effects.js";
import { icon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { panelFrame } from "../panel/frame.js";
import { backButton, button } from "../widgets/buttons.js";
import { toast } from "../widgets/dialogs.js";
import { BLANK } from "./design.js";
import { Draft, storedDesign } from "./draft.js";
import { checked, exportFile, importFile, importInstalled, install, installedPanel, lossList } from "./files.js";
import { guide } from "./guide.js";
import { inspector } from "./inspector.js";
import { backdrop, fileButton, palette, pictureButton } from "./palette.js";
import { fromTemplate } from "./read.js";
import { stage } from "./stage.js";
import { toXml } from "./write.js";

/** @import { AppState } from "../core/state.js" */

await stylesheet("designer");

const SAFETY = {
  untouched: "",
  saving: tr("Keeping the draft…"),
  kept: tr("Draft kept in this browser. Not installed."),
  "at risk": tr("This browser cannot keep the draft. Install or export it before you leave."),
  installed: tr("Installed as this plugin's panel."),
};
const KEYS = tr(
  "Arrows move, Shift and arrows resize, Ctrl takes steps of 10, Enter goes to the settings, Delete removes.",
);

/** Open drafts by plugin identifier, kept so that undo survives leaving the page. @type {Map<string, Draft>} */
const drafts = new Map();

/** @param {number} id */
const namesOf = (id) => statusOf(session.state, id)?.parameters.map(({ name }) => name) ?? [];

/**
 * Opens a plugin's draft: work that is not installed yet if there is any, or else the installed panel.
 * @param {string} identifier @param {string[]} names
 */
async function opened(identifier, names) {
  const held = drafts.get(identifier);
  if (held && held.safety !== "untouched" && held.safety !== "installed") return { draft: held, dropped: [] };
  const kept = await storedDesign(identifier);
  const template = kept ? null : (await installedPanel(identifier)).template;
  const { design, dropped } = template ? fromTemplate(template, names) : { design: kept ?? BLANK, dropped: [] };
  const draft = new Draft(identifier, design);
  if (kept) draft.safety = "kept";
  drafts.set(identifier, draft);
  return { draft, dropped };
}

/** @template {Element} E @param {E} holder A button, or what holds one. */
function forEditors(holder) {
  return bind(
    holder,
    () => Boolean(session.me?.permissions.includes("edit")),
    (allowed) => (holder.querySelector("button") ?? holder).toggleAttribute("disabled", !allowed),
  );
}

/** @param {string} label @param {() => Promise<void>} work @param {string} [classes] */
const serverButton = (label, work, classes) =>
  forEditors(button(label, () => work().catch((error) => toast(error.message)), { class: classes }));

/** @param {Draft} draft @param {"undo" | "redo"} way */
function historyButton(draft, way) {
  const control = button(icon(`${way}-2`), () => draft.travel(way), {
    "aria-label": way === "undo" ? tr("Undo in the design") : tr("Redo in the design"),
  });
  return draft.watch(control, () => {
    control.disabled = !(way === "undo" ? draft.past : draft.future).length;
  });
}

/** @param {Draft} draft @param {number} track @param {number} id */
function workbench(draft, track, id) {
  const name = effectOf(session.state, track, id)?.plugin?.name || tr("Plugin");
  const names = namesOf(id);
  const xml = () => toXml(draft.design, draft.identifier, name);
  const drawn = stage(draft, track, id);
  const settings = inspector(draft, drawn.focus);
  const trial = div("trial");
  const help = guide(draft, pictureButton(draft, track, id));
  let tried = /** @type {unknown} */ (null);

  /** @param {Element | null} frame */
  function showTrial(frame) {
    fill(trial, frame);
    drawn.element.hidden = Boolean(frame);
    live.ariaPressed = String(Boolean(frame));
    if (frame) help.markTried();
  }
  const live = serverButton(tr("Try live"), async () => {
    if (trial.firstChild) return showTrial(null);
    const { design } = draft;
    const [template] = await checked(xml());
    tried = design;
    if (template && design === draft.design) showTrial(panelFrame(template, track, id));
  });
  draft.watch(trial, () => (draft.design !== tried || draft.picking) && showTrial(null));

  const zoom = button("100%", () => {
    zoom.ariaPressed = String(zoom.ariaPressed !== "true");
    drawn.setFullSize(zoom.ariaPressed === "true");
  });
  zoom.ariaPressed = "false";
  const status = h("p", { class: "note safety" });
  draft.watch(status, () =>
    fill(status, draft.picking ? tr("Tap the picture to take its colour.") : SAFETY[draft.safety]),
  );

  const files = card(
    tr("Template"),
    h("h2", {}, tr("Template")),
    div(
      "row",
      button(tr("Export XML"), () => exportFile(xml(), name)),
      forEditors(fileButton(tr("Import XML"), ".xml,text/xml", (file) => importFile(draft, file, names))),
    ),
    div(
      "row",
      button(tr("Open installed"), () => importInstalled(draft, names).catch((error) => toast(error.message))),
      button(tr("Start afresh"), () => draft.edit(BLANK)),
    ),
    div("row", help.opener),
  );
  const tools = div(
    "row tools",
    historyButton(draft, "undo"),
    historyButton(draft, "redo"),
    zoom,
    live,
    serverButton(tr("Install"), () => install(draft, xml()), "accent"),
  );

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.key === "Escape") {
      draft.select(draft.selected);
      drawn.focus();
    }
    if (event.target instanceof HTMLInputElement || !(event.ctrlKey || event.metaKey)) return;
    if (event.key.toLowerCase() !== "z") return;
    event.preventDefault();
    draft.travel(event.shiftKey ? "redo" : "undo");
  }
  return h(
    "div",
    { class: "workbench", onkeydown, oninspect: () => settings.querySelector("input")?.focus() },
    div(
      "stack easel",
      tools,
      drawn.element,
      trial,
      status,
      help.element,
      h("p", { class: "note", id: "designer-keys" }, KEYS),
    ),
    div("stack", palette(draft, track, id, drawn.focus), settings, backdrop(draft, track, id), files),
  );
}

/** @param {string} identifier @param {number} track @param {number} id */
function loading(identifier, track, id) {
  const element = div("stack");
  const load = () =>
    opened(identifier, namesOf(id)).then(
      ({ draft, dropped }) => {
        const heading = h("p", {}, tr("The installed panel has parts that the designer drops:"));
        fill(
          element,
          dropped.length > 0 && card(tr("Dropped"), heading, lossList(dropped)),
          workbench(draft, track, id),
        );
      },
      (error) => fill(element, button(tr("{message}. Try again", { message: error.message }), load)),
    );
  load();
  return element;
}

/** @param {string[]} words The track and the effect's id. */
export function page(words) {
  const track = Number(words[0]);
  let [id, identifier] = [Number(words[1]), ""];

  /**
   * Returns the plugin's current effect id. A restart or a slot change alters that, so it is found by identifier.
   * @param {AppState} state
   */
  function follow(state) {
    const chain = chainOf(state, track);
    if (effectOf(state, track, id)) identifier ||= statusOf(state, id)?.identifier ?? "";
    const alike = chain.filter((effect) => identifier && statusOf(state, effect.id)?.identifier === identifier);
    const found = alike.find((effect) => effect.id === id) ?? alike[0];
    id = found?.id ?? id;
    return found?.id;
  }

  const absent = tr(
    "The designer needs a plugin that has loaded. Open it from its chain, and any draft will be there.",
  );
  const body = rebuilt(div("stack"), follow, (found) => {
    if (found === undefined) return [h("p", { class: "note" }, absent)];
    if (location.hash.startsWith("#/designer/")) history.replaceState(null, "", `#/designer/${track}/${id}`);
    return [loading(identifier, track, id)];
  });
  const title = text((state) =>
    tr("Panel for {name}", { name: effectOf(state, track, id)?.plugin?.name || tr("a plugin") }),
  );
  const back = backButton(() => `#/effect/${track}/${id}`);
  return div("stack designer", h("header", { class: "row" }, back, h("h1", {}, title)), body);
}
