// Accounts, groups, tokens and anonymous access. They are not in dp's state, so they are fetched over HTTP.

import { bind } from "../core/bind.js";
import { div, fill, h } from "../core/dom.js";
import { request } from "../core/http.js";
import { tr, trMessage } from "../core/language.js";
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
import { groupLabel, permissionList } from "./groups.js";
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
  view: tr("View: state and meters"),
  operate: tr("Operate: Panic, mutes, faders, slots"),
  edit: tr("Edit: effects, tracks, devices"),
  administer: tr("Administer: everything"),
};

/** @param {Group[]} groups @returns {[string, string][]} */
const choicesOf = (groups) => groups.map(({ name }) => [name, groupLabel(name)]);

/** @param {Listing} listing @param {Change} change */
function accountRows({ accounts, groups, problem }, change) {
  function add() {
    const [name, password] = [nameInput("off"), passwordInput("new-password")];
    const group = select(choicesOf(groups), "operators");
    formSheet(
      tr("Add an account"),
      tr("Add"),
      [field(tr("Name"), name), field(tr("Password"), password), field(tr("Group"), group)],
      () => change("add", { name: name.value.trim(), password: password.value, group: group.value }),
    );
  }
  /** @param {string} name @param {string} current */
  function edit(name, current) {
    const [group, password] = [select(choicesOf(groups), current), passwordInput("new-password")];
    const loggedOut = tr("Its devices are logged out.");
    const move = () => change("move", { name, group: group.value });
    const setPassword = () => change("set_password", { name, password: password.value });
    menu(name, [
      button(tr("Move to another group"), () =>
        formSheet(tr("Move {name}", { name }), tr("Move"), [field(tr("Group"), group)], move),
      ),
      button(tr("Set a password"), () =>
        formSheet(
          tr("Password of {name}", { name }),
          tr("Set"),
          [field(tr("Password"), password), h("p", {}, loggedOut)],
          setPassword,
        ),
      ),
      button(tr("Remove"), () =>
        confirm(tr("Remove {name}?", { name }), loggedOut, tr("Remove"), () => change("remove", { name })),
      ),
    ]);
  }
  return [
    h("p", { class: "problem" }, trMessage(problem)),
    ...accounts.map(({ name, group }) =>
      entry(
        name,
        groupLabel(group),
        entryButton(tr("Edit"), name, () => edit(name, group)),
      ),
    ),
    button(tr("Add an account"), add),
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
      group?.name ?? tr("Add a group"),
      tr("Save"),
      [!group && field(tr("Name"), name), ...boxes.map(({ row }) => row)],
      () =>
        change("set_group", {
          name: group?.name ?? name.value.trim(),
          permissions: boxes.filter(({ box }) => box.checked).map(({ box }) => box.value),
        }),
    );
  }
  /** @param {string} name */
  const remove = (name) =>
    confirm(tr("Remove {name}?", { name }), tr("Nobody may be in it."), tr("Remove"), () =>
      change("remove_group", { name }),
    );
  return [
    ...groups.map((group) =>
      entry(
        groupLabel(group.name),
        permissionList(group.permissions),
        !group.built_in && entryButton(tr("Edit"), group.name, () => edit(group)),
        !group.built_in && entryButton(tr("Remove"), group.name, () => remove(group.name)),
      ),
    ),
    button(tr("Add a group"), () => edit()),
  ];
}

/** @param {Listing} listing @param {Change} change */
function anonymousRow({ groups, anonymous }, change) {
  function edit() {
    const harmless = groups.filter(({ permissions }) => !permissions.includes("administer"));
    const group = select([["", tr("Nobody")], ...choicesOf(harmless)], anonymous);
    formSheet(tr("Without an account"), tr("Save"), [field(tr("Let anyone in as"), group)], () =>
      change("set_anonymous", { group: group.value }),
    );
  }
  const detail = anonymous ? tr("Anyone gets in, as {group}", { group: groupLabel(anonymous) }) : tr("Nobody gets in");
  return entry(tr("Without an account"), detail, entryButton(tr("Edit"), tr("anonymous access"), edit));
}

export function administration() {
  const [accounts, groups, tokens] = [div("stack"), div("stack"), div("stack")];
  let shown = "";
  /** @param {Listing} listing */
  function show(listing) {
    if (shown === JSON.stringify(listing)) return; // Rebuilding the lists would lose the focus.
    shown = JSON.stringify(listing);
    fill(accounts, ...accountRows(listing, change), anonymousRow(listing, change));
    fill(groups, ...groupRows(listing, change));
    const devices = listing.tokens.map((token) => deviceEntry(token, (id) => change("revoke", { id })));
    fill(tokens, ...devices, !devices.length && h("p", { class: "note" }, tr("None.")));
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
    section("user", tr("Accounts"), accounts),
    section("users", tr("Groups"), groups),
    section("smartphone", tr("All devices"), tokens),
  ];
}
