// What is around every page: the on-air banner, Panic, and the page tabs.

import { bind, rebuilt, text } from "./core/bind.js";
import { div, fill, h } from "./core/dom.js";
import { icon } from "./core/icons.js";
import { tr, trMessage } from "./core/language.js";
import { LOOKS } from "./core/looks.js";
import { session } from "./core/session.js";
import { button, needs } from "./widgets/buttons.js";
import { closeSheets, toast, toasts } from "./widgets/dialogs.js";
import { panicButton } from "./widgets/panic.js";

/** @typedef {{ page: (words: string[]) => Element }} PageModule */

/** @type {Record<string, () => Promise<PageModule>>} By the first word after `#/`. Each loads when it is opened. */
const PAGES = {
  live: () => import("./pages/live.js"),
  effect: () => import("./pages/effect.js"),
  mixer: () => import("./mixer/console.js"),
  track: () => import("./mixer/track.js"),
  keys: () => import("./keys/keys.js"),
  designer: () => import("./designer/designer.js"),
  history: () => import("./pages/history.js"),
  setup: () => import("./setup/setup.js"),
  account: () => import("./account/account.js"),
};
const TABS = /** @type {const} */ ([
  ["live", "audio-lines", tr("Live")],
  ["mixer", "sliders-vertical", tr("Mixer")],
  ["keys", "layout-grid", tr("Keys")],
  ["history", "history", tr("History")],
  ["setup", "settings", tr("Setup")],
  ["account", "user", tr("Account")],
]);

/** @type {Record<string, string>} The tab that stays lit on a page that has none. */
const PARENTS = { track: "mixer", effect: "live", designer: "live" };

/** Whether an import has failed. Browsers retry one only after a reload. */
let lacksAModule = false;

/**
 * What the banner shows. `dp keys` has no microphone, so it gets KEYS ONLY for OFF AIR.
 * @returns {{ word: keyof typeof LOOKS, detail: string }}
 */
function shown() {
  const { online, condition, state } = session;
  if (!online) return { word: "offline", detail: tr("dp may still be on air") };
  return condition.word === "idle" && state.status.keys.alone ? { ...condition, word: "keys" } : condition;
}

function banner() {
  const word = () => shown().word;
  const detail = () => trMessage(shown().detail);
  const element = h(
    "div",
    { class: "banner", role: "status" },
    rebuilt(div("sign"), word, (now) => [icon(LOOKS[now].icon)]),
    div(
      "words",
      text(() => LOOKS[word()].title, "title"),
      text(detail, "detail"),
    ),
  );
  return bind(element, word, (now) => {
    document.body.dataset.condition = now;
    document.title = `${LOOKS[now].title} · dp`;
  });
}

/** @param {"undo" | "redo"} action @param {string} label */
function historyButton(action, label) {
  const control = button(icon(`${action}-2`), () => session.act(action, {}), { class: "history", "aria-label": label });
  return needs(action, control, (state) => state.history[action] > 0);
}

/** @param {HTMLElement} main @param {HTMLElement} tabs */
async function showPage(main, tabs) {
  const hash = location.hash;
  const [, asked = "", ...words] = hash.split("/");
  const name = Object.hasOwn(PAGES, asked) ? asked : session.state.status.keys.alone ? "keys" : "live";
  const module = await PAGES[name]?.().catch(() => null);
  lacksAModule ||= !module;
  if (location.hash !== hash || !main.isConnected) return;
  closeSheets();
  fill(main, module?.page(words) ?? button(tr("This page could not be loaded. Try again"), () => location.reload()));
  main.scrollTop = 0;
  main.focus({ preventScroll: true });
  for (const tab of tabs.querySelectorAll("a"))
    tab.ariaCurrent = tab.hash === `#/${PARENTS[name] ?? name}` ? "page" : null;
}

session.addEventListener("refusal", (event) => toast(trMessage(/** @type {CustomEvent} */ (event).detail)));

export function shell() {
  const main = h("main", { tabindex: -1 });
  const tabs = h(
    "nav",
    { "aria-label": tr("Pages") },
    ...TABS.map(([name, sign, label]) => h("a", { href: `#/${name}` }, icon(sign), label)),
  );
  window.onhashchange = () => showPage(main, tabs);
  showPage(main, tabs);
  bind(
    main,
    () => session.online,
    (online) => {
      main.inert = !online;
      if (!online) closeSheets();
      else if (lacksAModule) location.reload();
    },
  );
  let run = session.state.status.run;
  bind(
    main,
    (state) => state.status.run,
    (now) => {
      // Effects are numbered afresh at each start, so the URL may now name another effect.
      if (now !== run && location.hash.startsWith("#/effect/")) location.replace("#/live");
      run = now;
    },
  );
  let seen = session.state.status.notices.at(-1)?.at ?? 0;
  bind(
    main,
    (state) => state.status.notices,
    (notices) => {
      for (const notice of notices) if (notice.at > seen) toast(trMessage(notice.text), notice.level);
      seen = Math.max(seen, notices.at(-1)?.at ?? 0);
    },
  );
  const top = h(
    "header",
    {},
    banner(),
    historyButton("undo", tr("Undo")),
    historyButton("redo", tr("Redo")),
    panicButton(),
  );
  return div("shell", top, tabs, main, toasts);
}
