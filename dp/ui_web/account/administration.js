// Accounts, groups, tokens and anonymous access. They are not in the state, so they are asked for.

import { bind } from "../core/bind.js";
import { div, fill, h } from "../core/dom.js";
import { request } from "../core/http.js";
import { session } from "../core/session.js";
import { button } from "../widgets/buttons.js";
import { menu, toast } from "../widgets/dialogs.js";
import {
  confirm,
  entry,
  entryButton,
  field,
  formSheet,
  nameInput,
  passwordInput,
  reasonOf,
  section,
  select,
} from "../widgets/forms.js";
import { deviceEntry } from "./devices.js";
import { pairingSection } from "./pairing.js";

/** @typedef {{ name: string, permissions: string[], built_in: boolean }} Group */
/**
 * @typedef {object} Listing
 * @property {{ name: string, group: string }[]} accounts
 * @property {Group[]} groups
 * @property {Record<string, any>[]} tokens
 * @property {string} anonymous
 * @property {string} problem
 */
/** @typedef {(what: string, params: object) => Promise<void>} Change */

const PERMISSIONS = {
  view: "View: state and meters",
  operate: "Operate: Panic, mutes, faders, slots",
  edit: "Edit: effects, tracks, devices",
  administer: "Administer: everything",
};

/** @param {Group[]} groups @returns {[string, string][]} */
const choicesOf = (groups) => groups.map(({ name }) => [name, name]);

/** @param {Listing} listing @param {Change} change */
function accountRows({ accounts, groups, problem }, change) {
  function add() {
    const [name, password] = [nameInput("off"), passwordInput("new-password")];
    const group = select(choicesOf(groups), "operators");
    formSheet("Add an account", "Add", [field("Name", name), field("Password", password), field("Group", group)], () =>
      change("add", { name: name.value.trim(), password: password.value, group: group.value }),
    );
  }
  /** @param {string} name @param {string} current */
  function edit(name, current) {
    const [group, password] = [select(choicesOf(groups), current), passwordInput("new-password")];
    const loggedOut = "Its devices are logged out.";
    const move = () => change("move", { name, group: group.value });
    const setPassword = () => change("set_password", { name, password: password.value });
    menu(name, [
      button("Move to another group", () => formSheet(`Move ${name}`, "Move", [field("Group", group)], move)),
      button("Set a password", () =>
        formSheet(`Password of ${name}`, "Set", [field("Password", password), h("p", {}, loggedOut)], setPassword),
      ),
      button("Remove", () => confirm(`Remove ${name}?`, loggedOut, "Remove", () => change("remove", { name }))),
    ]);
  }
  return [
    h("p", { class: "problem" }, problem),
    ...accounts.map(({ name, group }) =>
      entry(
        name,
        group,
        entryButton("Edit", name, () => edit(name, group)),
      ),
    ),
    button("Add an account", add),
  ];
}

/** @param {Listing} listing @param {Change} change */
function groupRows({ groups }, change) {
  /** @param {Group} [group] */
  function edit(group) {
    const name = nameInput("off");
    const granted = group?.permissions ?? ["view"];
    const boxes = Object.entries(PERMISSIONS).map(([value, words]) => {
      const box = h("input", { type: "checkbox", value, checked: granted.includes(value) });
      return { box, row: field(words, box) };
    });
    formSheet(
      group?.name ?? "Add a group",
      "Save",
      [!group && field("Name", name), ...boxes.map(({ row }) => row)],
      () =>
        change("set_group", {
          name: group?.name ?? name.value.trim(),
          permissions: boxes.filter(({ box }) => box.checked).map(({ box }) => box.value),
        }),
    );
  }
  /** @param {string} name */
  const remove = (name) =>
    confirm(`Remove ${name}?`, "Nobody may be in it.", "Remove", () => change("remove_group", { name }));
  return [
    ...groups.map((group) =>
      entry(
        group.name,
        group.permissions.join(", "),
        !group.built_in && entryButton("Edit", group.name, () => edit(group)),
        !group.built_in && entryButton("Remove", group.name, () => remove(group.name)),
      ),
    ),
    button("Add a group", () => edit()),
  ];
}

/** @param {Listing} listing @param {Change} change */
function anonymousRow({ groups, anonymous }, change) {
  function edit() {
    const harmless = groups.filter(({ permissions }) => !permissions.includes("administer"));
    const group = select([["", "Nobody"], ...choicesOf(harmless)], anonymous);
    formSheet("Without an account", "Save", [field("Let anyone in as", group)], () =>
      change("set_anonymous", { group: group.value }),
    );
  }
  const detail = anonymous ? `Anyone gets in, as ${anonymous}` : "Nobody gets in";
  return entry("Without an account", detail, entryButton("Edit", "anonymous access", edit));
}

export function administration() {
  const [accounts, groups, tokens] = [div("stack"), div("stack"), div("stack")];
  let shown = "";
  /** @param {Listing} listing */
  function show(listing) {
    if (shown === JSON.stringify(listing)) return; // Building it again would lose the focus.
    shown = JSON.stringify(listing);
    fill(accounts, ...accountRows(listing, change), anonymousRow(listing, change));
    fill(groups, ...groupRows(listing, change));
    const devices = listing.tokens.map((token) => deviceEntry(token, (id) => change("revoke", { id })));
    fill(tokens, ...devices, !devices.length && h("p", { class: "note" }, "None."));
  }
  /** @type {Change} */
  async function change(what, params) {
    show(await request(`accounts/${what}`, params));
    const me = await request("me");
    if (String(me.permissions) !== String(session.me?.permissions)) await session.reconnect();
  }
  const refresh = () => request("accounts").then(show, (error) => session.online && toast(reasonOf(error)));
  bind(accounts, (state) => state.status.clients, refresh);
  return [
    pairingSection(refresh),
    section("Accounts", accounts),
    section("Groups", groups),
    section("All devices", tokens),
  ];
}
