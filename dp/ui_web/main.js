// Shows the login until this browser may see dp, and the remote from then on.

import { bind } from "./core/bind.js";
import { fill, h } from "./core/dom.js";
import { tr } from "./core/language.js";
import { session } from "./core/session.js";
import { shell } from "./shell.js";

function view() {
  if (session.me && !session.me.permissions.includes("view")) return "login";
  return session.state ? "remote" : "connecting";
}

bind(document.body, view, async (wanted) => {
  if (wanted === "remote") return fill(document.body, shell());
  fill(document.body, h("p", { class: "note waiting", role: "status" }, tr("Connecting to dp…")));
  if (wanted === "login") {
    const { page } = await import("./account/login.js");
    if (view() === "login") fill(document.body, page());
  }
});
session.start({ telemetry: true });
