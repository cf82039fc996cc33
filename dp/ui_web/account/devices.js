// The devices that are logged in: one token each.

import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { confirm, entry, entryButton } from "../widgets/forms.js";

/** @param {number} seconds */
const day = (seconds) =>
  new Date(seconds * 1000).toLocaleDateString(document.documentElement.lang, { dateStyle: "medium" });

/** @param {Record<string, any>} token @param {(id: string) => Promise<unknown>} revoke */
export function deviceEntry({ id, account, host, made_at, used_at }, revoke) {
  const name = tr("{account} at {host}", { account, host });
  const used = id === session.me?.token_id ? tr("This device") : tr("Last used {date}", { date: day(used_at) });
  const detail = tr("{used}, since {date}", { used, date: day(made_at) });
  const ask = () =>
    confirm(tr("Revoke {name}?", { name }), tr("It has to log in or pair again."), tr("Revoke"), () => revoke(id));
  return entry(name, detail, entryButton(tr("Revoke"), name, ask));
}
