// A pad that plays a lane. The lane stays pressed while any finger or key holds the pad.

import { everyFrame } from "../core/bind.js";
import { fill, h } from "../core/dom.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { lit, needs } from "../widgets/buttons.js";

/** @type {Map<string, { control: HTMLElement, holders: Set<number | string> }>} The pads that are held, by lane. */
const held = new Map();
/** @type {Set<string>} Lanes released while offline. Unlike a press, a release is safe to send late. */
const owed = new Set();

/** @param {string} lane */
async function release(lane) {
  held.delete(lane);
  owed.delete(lane);
  if (session.can("press_lane")) await session.act("press_lane", { lane, down: false });
  if (!session.online) owed.add(lane);
}

function releaseAll() {
  for (const lane of [...held.keys()]) release(lane);
}

for (const type of ["blur", "hashchange", "pagehide"]) window.addEventListener(type, releaseAll);
document.addEventListener("visibilitychange", releaseAll);
session.addEventListener("change", () => {
  if (!session.can("press_lane")) return releaseAll();
  for (const lane of [...owed]) release(lane);
});
// A pad that is removed, as when the profile changes, gets no pointerup event.
new MutationObserver(() => {
  for (const [lane, { control }] of held) if (!control.isConnected) release(lane);
}).observe(document.body, { childList: true, subtree: true });

/** @param {number} place */
function depth(place) {
  const [bar, words] = [h("span", { class: "depth" }), h("span", { class: "detail" })];
  everyFrame(bar, () => {
    const share = session.telemetry.hold_depths[place] ?? 0;
    const now = tr("depth {share}%", { share: Math.round(100 * share) });
    if (words.textContent === now) return;
    fill(words, now);
    bar.style.transform = `scaleX(${share})`;
  });
  return [words, bar];
}

/** @param {{ name: string, key: string, sweeps: boolean }} lane @param {number} place */
export function pad({ name: lane, key, sweeps }, place) {
  /** @param {number | string} holder */
  function hold(holder) {
    if (!session.can("press_lane")) return;
    if (!held.has(lane)) {
      held.set(lane, { control, holders: new Set() });
      session.act("press_lane", { lane, down: true });
    }
    held.get(lane)?.holders.add(holder);
  }
  /** @param {number | string} holder */
  function letGo(holder) {
    const holders = held.get(lane)?.holders;
    if (holders?.delete(holder) && !holders.size) release(lane);
  }
  /** @param {(key: string) => void} then */
  const onKey = (then) => (/** @type {KeyboardEvent} */ event) => {
    if (event.key !== " " && event.key !== "Enter") return;
    event.preventDefault(); // Or a click would follow.
    if (!event.repeat) then(event.key);
  };
  /** @type {HTMLButtonElement} */
  const control = h(
    "button",
    {
      type: "button",
      class: "pad",
      "aria-label": lane,
      onpointerdown: (event) => {
        if (event.button !== 0) return;
        control.setPointerCapture(event.pointerId);
        hold(event.pointerId);
      },
      onpointerup: (event) => letGo(event.pointerId),
      onpointercancel: (event) => letGo(event.pointerId),
      onkeydown: onKey(hold),
      onkeyup: onKey(letGo),
      onblur: () => [" ", "Enter"].forEach(letGo),
      oncontextmenu: (event) => event.preventDefault(),
      // A screen reader clicks with neither a pointer nor a key.
      onclick: (event) => event.detail === 0 && session.act("press_lane", { lane }),
    },
    h("span", { class: "name" }, lane),
    h("span", { class: "detail key" }, key),
    ...(sweeps ? depth(place) : []),
  );
  return lit(needs("press_lane", control), (state) => state.status.keys.down.includes(lane));
}
