// The grip that reorders strips and selects a track. A new track is added after the selected one.

import { bind } from "../core/bind.js";
import { MICROPHONE } from "../core/effects.js";
import { icon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { button } from "../widgets/buttons.js";
import { findTrack, tracksOf } from "./tracks.js";

const SLOP_PX = 8;
const EDGE_PX = 30;
const EDGE_PX_PER_FRAME = 10;
/** @type {Record<string, number>} */
const KEY_STEPS = { ArrowLeft: -1, ArrowRight: 1 };
let selected = 0;

export const selectedTrack = () => findTrack(session.state, selected)?.id ?? null;

/** @param {number} track 0 for none. */
export function select(track) {
  selected = track;
  for (const each of document.querySelectorAll(".grip")) {
    each.ariaPressed = String(Number(each.closest("li")?.getAttribute("data-track")) === track);
  }
}

/** @param {number} track */
const placeOf = (track) => tracksOf(session.state).findIndex(({ id }) => id === track);

/** @param {number} track @param {number} to The new index. 0 is ignored: the microphone stays first. */
function move(track, to) {
  if (to > 0 && to !== placeOf(track)) session.act("move_track", { track, to });
}

/**
 * Drags a strip: marks the gap under the pointer, and moves the track there on release.
 * @param {HTMLElement} control @param {number} track @param {PointerEvent} down
 */
function drag(control, track, down) {
  const bank = /** @type {HTMLElement} */ (control.closest(".bank"));
  const listening = new AbortController();
  const { signal } = listening;
  let [x, gap] = [down.clientX, 0];

  /** @param {number} now How many strips lie before the gap, or 0 for none. */
  function mark(now) {
    bank.children[gap - 1]?.classList.remove("before-gap");
    gap = now;
    bank.children[gap - 1]?.classList.add("before-gap");
  }
  function markUnderPointer() {
    const along =
      (x - bank.getBoundingClientRect().left + bank.scrollLeft) / (bank.firstElementChild?.clientWidth || 1);
    mark(Math.min(bank.children.length, Math.max(1, Math.round(along))));
  }
  function scrollNearEdges() {
    if (signal.aborted || !control.isConnected) return mark(0);
    const { left, right } = bank.getBoundingClientRect();
    bank.scrollLeft += EDGE_PX_PER_FRAME * (Number(x > right - EDGE_PX) - Number(x < left + EDGE_PX));
    markUnderPointer();
    requestAnimationFrame(scrollNearEdges);
  }
  /** @param {PointerEvent} event */
  function follow(event) {
    x = event.clientX;
    if (gap) return markUnderPointer();
    if (Math.abs(x - down.clientX) < SLOP_PX) return;
    select(track);
    scrollNearEdges();
  }
  function drop() {
    if (!gap) return;
    control.dataset.dragged = "";
    move(track, gap - Number(gap > placeOf(track)));
  }
  control.focus(); // A strip with the focus is kept while it is scrolled out of view.
  control.setPointerCapture(down.pointerId);
  control.addEventListener("pointermove", follow, { signal });
  control.addEventListener("pointerup", drop, { signal });
  control.addEventListener("lostpointercapture", () => listening.abort(), { signal });
}

/** A tap selects the track. A drag, or an arrow key, moves it. @param {number} track */
export function grip(track) {
  const movable = () => track !== MICROPHONE && session.can("move_track");
  const tap = () => "dragged" in control.dataset || select(selected === track ? 0 : track);
  const control = button(icon("move-horizontal"), tap, { class: "grip", "aria-label": tr("Select or move") });
  control.ariaPressed = String(selected === track);
  control.addEventListener("pointerdown", (event) => {
    delete control.dataset.dragged;
    if (!event.button && movable()) drag(control, track, event);
  });
  control.addEventListener("keydown", (event) => {
    delete control.dataset.dragged;
    const step = KEY_STEPS[event.key];
    if (!step || !movable()) return;
    event.preventDefault();
    move(track, placeOf(track) + step);
  });
  return bind(control, movable, (can) => control.classList.toggle("movable", can));
}
