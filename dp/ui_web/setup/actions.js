// A plain form for any action, made from dp's OpenAPI description.

import { h } from "../core/dom.js";
import { request } from "../core/http.js";
import { tr } from "../core/language.js";
import { button, needs } from "../widgets/buttons.js";
import { searchable, sheet, toast } from "../widgets/dialogs.js";
import { field, form, reasonOf, section, select } from "../widgets/forms.js";

/** @import { Actions } from "../core/state.js" */
/** @typedef {Record<string, any>} Schema */
/** @typedef {{ operationId: keyof Actions, summary: string, requestBody: Schema }} Operation */

const EMPTY_TEXT = '""';

/**
 * Builds the form row for one parameter. Its `read` gives undefined for a blank, so that dp's default applies.
 * @param {string} name @param {Schema} whole @param {boolean} required
 */
function parameter(name, whole, required) {
  const { type, enum: listed, minimum, maximum, maxLength } = whole.anyOf?.[0] ?? whole;
  const isText = type === "string";
  /** @type {string[] | undefined} */
  const choices = type === "boolean" ? ["true", "false"] : listed;
  const range = minimum === undefined ? "" : tr("{minimum} to {maximum}", { minimum, maximum });
  const placeholder =
    String(whole.default ?? "") || range || (["array", "object"].includes(type) ? tr("JSON {type}", { type }) : "");
  const kind = ["integer", "number"].includes(type)
    ? { type: "number", min: minimum, max: maximum, step: type === "integer" ? 1 : "any" }
    : { maxlength: maxLength, autocapitalize: "none", autocomplete: "off" };
  const control = choices ? select(["", ...choices].map((each) => [each, each])) : h("input", { placeholder, ...kind });
  control.required = required;
  function read() {
    if (control.value === "") return undefined;
    if (isText) return control.value === EMPTY_TEXT ? "" : control.value;
    if (control.type === "number") return Number(control.value);
    try {
      return JSON.parse(control.value);
    } catch {
      throw new Error(tr("the value of {name} is not JSON", { name }));
    }
  }
  return { name, read, row: field(name, control) };
}

/** @param {Operation} operation */
function actionForm({ operationId: action, summary, requestBody }) {
  const { properties, required } = requestBody.content["application/json"].schema;
  const parameters = Object.entries(properties).map(([name, schema]) =>
    parameter(name, schema, required.includes(name)),
  );
  const advice =
    parameters.length > 0 &&
    h("p", { class: "note" }, tr("A blank is left out. For empty text, type {quotes}.", { quotes: EMPTY_TEXT }));
  sheet(action, (close) => [
    form(tr("Do it"), [h("p", {}, summary), ...parameters.map(({ row }) => row), advice], async () => {
      await request(`actions/${action}`, Object.fromEntries(parameters.map(({ name, read }) => [name, read()])));
      close();
      toast(tr("Done: {action}", { action }), "info");
    }),
  ]);
}

/** @param {Operation} operation */
function operationButton(operation) {
  const control = button(operation.operationId, () => actionForm(operation));
  control.append(h("span", { class: "detail" }, operation.summary));
  return needs(operation.operationId, control);
}

async function chooseAction() {
  const { paths } = await request("openapi.json");
  /** @type {Operation[]} */
  const operations = Object.entries(paths).flatMap(([path, { post }]) =>
    path.startsWith("/api/v1/actions/") ? [post] : [],
  );
  sheet(tr("Any action"), () => [
    searchable(tr("Search actions"), operations, (each) => `${each.operationId} ${each.summary}`, operationButton),
  ]);
}

export const anyAction = () =>
  section(
    "wrench",
    tr("Everything else"),
    h("p", { class: "note" }, tr("Hotkeys, MIDI, OSC, plugin folders, preferences and the rest, as plain forms.")),
    button(tr("Any action"), () => chooseAction().catch((error) => toast(reasonOf(error)))),
  );
