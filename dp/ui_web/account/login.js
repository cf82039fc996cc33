// What a browser sees until it may view dp.

import { text } from "../core/bind.js";
import { fill, h, stylesheet } from "../core/dom.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { reasonOf, section } from "../widgets/forms.js";
import { loginForm, pairIfAsked } from "./entering.js";

await stylesheet("forms");

export function page() {
  const problem = h("p", { class: "problem", role: "alert" });
  const pair = () => pairIfAsked().catch((error) => fill(problem, reasonOf(error)));
  window.onhashchange = pair;
  pair();
  document.title = tr("Log in · dp");
  const blind = text(
    () => (session.me?.account ? tr("{account} may not view dp.", { account: session.me.account }) : ""),
    "problem",
  );
  const advice = tr(
    "No password? In dp's window choose Settings, Pair a phone or tablet. Or run dp pair in a terminal.",
  );
  return h(
    "div",
    { class: "login stack", role: "main" },
    h("img", { src: "/app/icons/dp.svg", alt: "", width: 72, height: 72 }),
    section("lock", tr("Log in to dp"), problem, blind, loginForm()),
    h("p", { class: "note" }, advice),
  );
}
