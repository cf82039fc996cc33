// Logging in, with a password or with the code of a pairing link.

import { request } from "../core/http.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { field, form, nameInput, passwordInput } from "../widgets/forms.js";

export function loginForm() {
  const [name, password] = [nameInput("username"), passwordInput("current-password")];
  return form(tr("Log in"), [field(tr("Name"), name), field(tr("Password"), password)], async () => {
    await request("login", { name: name.value.trim(), password: password.value });
    password.value = "";
    await session.reconnect();
  });
}

/** Logs in with the URL's pairing code, if any, after removing the code from the URL and the tab's history. */
export async function pairIfAsked() {
  const code = /^#\/account\/pair\/(.*)/.exec(location.hash)?.[1];
  if (code === undefined) return;
  history.replaceState(null, "", "#/account");
  await request("pair", { code });
  location.replace("#/live");
  await session.reconnect();
}

export async function logOut() {
  await request("logout", {});
  await session.reconnect();
}
