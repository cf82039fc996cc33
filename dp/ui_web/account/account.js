// The Account page: who is logged in, their password and devices, and the administrator's tools.

import { rebuilt } from "../core/bind.js";
import { div, fill, h, stylesheet } from "../core/dom.js";
import { request } from "../core/http.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { button } from "../widgets/buttons.js";
import { toast } from "../widgets/dialogs.js";
import { confirm, field, formSheet, passwordInput, reasonOf, section } from "../widgets/forms.js";
import { administration } from "./administration.js";
import { deviceEntry } from "./devices.js";
import { loginForm, logOut, pairIfAsked } from "./entering.js";
import { groupLabel, permissionList } from "./groups.js";

await stylesheet("forms");

/** @param {unknown} error */
const complain = (error) => toast(reasonOf(error));

function changePassword() {
  const [old, fresh] = [passwordInput("current-password"), passwordInput("new-password")];
  const warning = h("p", { class: "note" }, tr("Your other devices are logged out."));
  formSheet(
    tr("Change password"),
    tr("Change"),
    [field(tr("Old password"), old), field(tr("New password"), fresh), warning],
    async () => {
      await request("me/password", { old: old.value, new: fresh.value });
      await session.reconnect();
      toast(tr("The password is changed."), "info");
    },
  );
}

function ownDevices() {
  const list = div("stack");
  const show = async () => {
    /** @type {{ tokens: Record<string, any>[] }} */
    const { tokens } = await request("me");
    fill(list, ...tokens.map((token) => deviceEntry(token, (id) => request("me/revoke", { id }).then(show))));
  };
  show().catch(complain);
  return section("smartphone", tr("Your devices"), list);
}

/** @param {boolean} hasPassword */
function ownTools(hasPassword) {
  if (hasPassword)
    return div(
      "row",
      button(tr("Change password"), changePassword),
      button(tr("Log out"), () => logOut().catch(complain)),
    );
  const warning = tr("This account has no password, so the device would have to be paired again.");
  return button(tr("Log out"), () => confirm(tr("Log out?"), warning, tr("Log out"), logOut));
}

function sections() {
  if (!session.me) return [];
  const { local, account, group, permissions } = session.me;
  const may = tr("You may {permissions}.", { permissions: permissionList(permissions) });
  const tools = permissions.includes("administer") ? administration() : [];
  if (local)
    return [
      section("monitor", tr("This machine"), h("p", {}, tr("A browser on dp's own machine needs no account."))),
      ...tools,
    ];
  if (!account) return [section("user", tr("Not logged in"), h("p", {}, may), loginForm())];
  const own = ownTools(session.me.has_password);
  return [
    section(
      "user",
      tr("You"),
      h("p", {}, `${tr("{account}, one of the {group}.", { account, group: groupLabel(group ?? "") })} ${may}`),
      own,
    ),
    ownDevices(),
    ...tools,
  ];
}

export function page() {
  pairIfAsked().catch(complain);
  return rebuilt(div("cards"), () => [session.me?.token_id, session.me?.group, session.me?.permissions], sections);
}
