// What has happened lately, and who did it.

import { bind } from "../core/bind.js";
import { div, fill, h, stylesheet } from "../core/dom.js";
import { request } from "../core/http.js";
import { icon } from "../core/icons.js";
import { tr, trMessage } from "../core/language.js";
import { section } from "../widgets/forms.js";

/** @typedef {{ at: number, text: string, by: string, account: string, silenced: boolean, refused: boolean }} Line */

const REFRESH_MS = 300;

await stylesheet("forms");

/** @param {Line} line */
const clock = ({ at }) =>
  new Date(at * 1000).toLocaleTimeString(document.documentElement.lang, { hour12: false, timeStyle: "medium" });

/** @param {Line} line */
function sentence({ text, by, account, refused }) {
  const [what, who] = [trMessage(text), account ? `${account} (${tr(by)})` : tr(by)];
  if (refused) return tr("A request from {who} was refused: {what}", { what, who: who || "dp" });
  return who ? tr("{what} by {who}", { what, who }) : what;
}

/** @param {Line} line */
function row(line) {
  const sign = line.silenced ? "mic-off" : line.refused ? "ban" : line.by ? "user" : "info";
  return h(
    "li",
    { class: line.silenced && "silenced" },
    icon(sign),
    h("span", {}, sentence(line)),
    h("time", {}, clock(line)),
  );
}

export function page() {
  const [answer, rows] = [h("p"), h("ol", { class: "history-lines" })];
  let due = 0;
  /** @param {Line[]} lines */
  function show(lines) {
    const last = lines.find((line) => line.silenced);
    fill(answer, last ? tr("{what} at {time}", { what: sentence(last), time: clock(last) }) : tr("Nothing lately."));
    fill(rows, ...lines.map(row));
  }
  function refresh() {
    due = 0;
    request("history/sentences").then(show, () => null); // The banner says when dp does not answer.
  }
  const refreshSoon = () => {
    if (!due) due = setTimeout(refresh, rows.children.length ? REFRESH_MS : 0);
  };
  return bind(div("stack", section("mic-off", tr("What muted me?"), answer), rows), (state) => state, refreshSoon);
}
