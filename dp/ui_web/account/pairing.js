// An administrator's way to log another device in: a QR code that works once.

import { text } from "../core/bind.js";
import { fill, h } from "../core/dom.js";
import { request } from "../core/http.js";
import { session } from "../core/session.js";
import { button } from "../widgets/buttons.js";
import { sheet, toast } from "../widgets/dialogs.js";
import { field, form, reasonOf, section, select } from "../widgets/forms.js";

/** @import { Listing } from "./administration.js" */
/** @typedef {{ id: string, link: string, qr: string[], seconds: number }} Offer */

const POLL_MS = 500;

/** @param {string[]} rows */
function qrCode(rows) {
  const size = rows.length;
  const canvas = h("canvas", { class: "qr", width: size, height: size, role: "img", "aria-label": "QR code" });
  const ink = canvas.getContext("2d");
  rows.forEach((row, y) => {
    for (let x = 0; x < size; x++) if (row[x] === "1") ink?.fillRect(x, y, 1, 1);
  });
  return canvas;
}

/** Closing it ends the code. @param {Offer} offer @param {() => void} paired */
async function showOffer({ id, link, qr, seconds }, paired) {
  const until = performance.now() + seconds * 1000;
  const [code, left, outcome] = [qrCode(qr), h("p"), h("p", { role: "status" })];
  const address = h("p", { class: "note link" }, link);
  sheet("Scan with the device's camera", () => [code, left, address, outcome]);
  let progress = { phase: "waiting", account: "", host: "" };
  while (code.isConnected && progress.phase === "waiting") {
    fill(left, `It works once, for ${Math.max(0, Math.round((until - performance.now()) / 1000))} s more.`);
    await new Promise((done) => setTimeout(done, POLL_MS));
    progress = await request(`pairings/${id}`).catch(() => ({ phase: "ended" }));
  }
  for (const spent of [code, left, address]) spent.remove();
  const isPaired = progress.phase === "paired";
  fill(outcome, isPaired ? `Paired: ${progress.account} at ${progress.host}.` : "The code has run out.");
  if (isPaired) paired();
  else await request(`pairings/${id}/cancel`, {}).catch(() => null); // It runs out by itself, too.
}

/** @param {string} anonymous */
function openingWarning(anonymous) {
  const { port, certificate } = session.state.preferences.network;
  return [
    `Pairing needs network access. That opens port ${port}, and OSC if it is on, to every network that dp's machine is on,`,
    "until you switch it off.",
    anonymous ? `Anyone there gets in as ${anonymous}.` : "Only those who pair or log in can use dp.",
    certificate ? "" : "There is no TLS, so others there can read what is sent.",
  ].join(" ");
}

/** @param {Listing} listing @param {() => void} paired */
function choose({ groups, accounts, anonymous }, paired) {
  /** @type {(kind: string, name: string, words: string) => [string, string]} */
  const choice = (kind, name, words) => [`${kind} ${name}`, words];
  const who = select(
    [
      ...groups.map(({ name }) => choice("group", name, `A new account in ${name}`)),
      ...accounts.map(({ name, group }) => choice("account", name, `${name} (${group})`)),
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
    field("Log it in as", who),
    addresses.length > 1 && field("Address", where),
    isOff && h("p", {}, openingWarning(anonymous)),
  ];
  sheet("Pair a device", () => [
    form(isOff ? "Switch on, and show the code" : "Show the code", fields, async () => {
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
        ? network.problem || `dp is at ${network.addresses.join(", ")}`
        : "Network access is off.",
    "note",
  );
  return section("Pairing", reach, button("Pair a device", start, { class: "accent" }));
}
