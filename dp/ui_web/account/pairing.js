// An administrator's way to log another device in: a QR code that works once.

import { text } from "../core/bind.js";
import { fill, h } from "../core/dom.js";
import { request } from "../core/http.js";
import { tr, trMessage } from "../core/language.js";
import { session } from "../core/session.js";
import { button } from "../widgets/buttons.js";
import { sheet, toast } from "../widgets/dialogs.js";
import { field, form, reasonOf, section, select } from "../widgets/forms.js";
import { groupLabel } from "./groups.js";

/** @import { Listing } from "./administration.js" */
/** @typedef {{ id: string, link: string, qr: string[], seconds: number }} Offer */

const POLL_MS = 500;

/** @param {string[]} rows */
function qrCode(rows) {
  const size = rows.length;
  const canvas = h("canvas", { class: "qr", width: size, height: size, role: "img", "aria-label": tr("QR code") });
  const ink = canvas.getContext("2d");
  rows.forEach((row, y) => {
    for (let x = 0; x < size; x++) if (row[x] === "1") ink?.fillRect(x, y, 1, 1);
  });
  return canvas;
}

/** Shows the QR code. Closing the sheet cancels the code. @param {Offer} offer @param {() => void} paired */
async function showOffer({ id, link, qr, seconds }, paired) {
  const until = performance.now() + seconds * 1000;
  const [code, left, outcome] = [qrCode(qr), h("p"), h("p", { role: "status" })];
  const address = h("p", { class: "note link" }, link);
  sheet(tr("Scan with the device's camera"), () => [code, left, address, outcome]);
  let progress = { phase: "waiting", account: "", host: "" };
  while (code.isConnected && progress.phase === "waiting") {
    fill(
      left,
      tr("It works once, for {seconds} s more.", {
        seconds: Math.max(0, Math.round((until - performance.now()) / 1000)),
      }),
    );
    await new Promise((done) => setTimeout(done, POLL_MS));
    progress = await request(`pairings/${id}`).catch(() => ({ phase: "ended" }));
  }
  for (const spent of [code, left, address]) spent.remove();
  const isPaired = progress.phase === "paired";
  fill(
    outcome,
    isPaired
      ? tr("Paired: {account} at {host}.", { account: progress.account, host: progress.host })
      : tr("The code has run out."),
  );
  if (isPaired) paired();
  else await request(`pairings/${id}/cancel`, {}).catch(() => null); // If this fails, the code still expires.
}

/** @param {string} anonymous */
function openingWarning(anonymous) {
  const { port, certificate } = session.state.preferences.network;
  return [
    tr("Pairing needs network access."),
    tr(
      "That opens port {port}, and OSC if it is on, to every network that dp's machine is on, until you switch it off.",
      { port },
    ),
    anonymous
      ? tr("Anyone there gets in as {anonymous}.", { anonymous })
      : tr("Only those who pair or log in can use dp."),
    certificate ? "" : tr("There is no TLS, so others there can read what is sent."),
  ].join(" ");
}

/** @param {Listing} listing @param {() => void} paired */
function choose({ groups, accounts, anonymous }, paired) {
  /** @type {(kind: string, name: string, words: string) => [string, string]} */
  const choice = (kind, name, words) => [`${kind} ${name}`, words];
  const who = select(
    [
      ...groups.map(({ name }) => choice("group", name, tr("A new account in {group}", { group: groupLabel(name) }))),
      ...accounts.map(({ name, group }) => choice("account", name, `${name} (${groupLabel(group)})`)),
    ],
    "group operators",
  );
  const { addresses } = session.state.status.network;
  const where = select(
    addresses.map((address) => [address, address]),
    location.origin,
  );
  const isOff = !session.state.preferences.network.enabled;
  const fields = [
    field(tr("Log it in as"), who),
    addresses.length > 1 && field(tr("Address"), where),
    isOff && h("p", {}, openingWarning(anonymous)),
  ];
  sheet(tr("Pair a device"), () => [
    form(isOff ? tr("Switch on, and show the code") : tr("Show the code"), fields, async () => {
      if (isOff) await request("actions/set_network", { enabled: true });
      const [kind = "", name] = who.value.split(" ");
      showOffer(await request("pairings", { [kind]: name, address: where.value || null }), paired);
    }),
  ]);
}

/** @param {() => void} paired */
export function pairingSection(paired) {
  const start = () =>
    request("accounts").then(
      (listing) => choose(listing, paired),
      (error) => toast(reasonOf(error)),
    );
  const reach = text(
    ({ preferences, status: { network } }) =>
      preferences.network.enabled
        ? trMessage(network.problem) || tr("dp is at {addresses}", { addresses: network.addresses.join(", ") })
        : tr("Network access is off."),
    "note",
  );
  return section("link", tr("Pairing"), reach, button(tr("Pair a device"), start, { class: "accent" }));
}
