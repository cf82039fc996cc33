// The devices that are logged in: one token each.

import { session } from "../core/session.js";
import { confirm, entry, entryButton } from "../widgets/forms.js";

/** @param {number} seconds */
const day = (seconds) => new Date(seconds * 1000).toLocaleDateString(undefined, { dateStyle: "medium" });

/** @param {Record<string, any>} token @param {(id: string) => Promise<unknown>} revoke */
export function deviceEntry({ id, account, host, made_at, used_at }, revoke) {
  const name = `${account} at ${host}`;
  const detail = `${id === session.me?.token_id ? "This device" : `Last used ${day(used_at)}`}, since ${day(made_at)}`;
  const ask = () => confirm(`Revoke ${name}?`, "It has to log in or pair again.", "Revoke", () => revoke(id));
  return entry(name, detail, entryButton("Revoke", name, ask));
}
