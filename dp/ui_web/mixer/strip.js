// One track's strip. Its fader and its knob both move up and down, which leaves sideways for scrolling.

import { bind, everyFrame, rebuilt, text } from "../core/bind.js";
import { div, fill, h } from "../core/dom.js";
import { chainOf, labelOf, MICROPHONE } from "../core/effects.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { toggle } from "../widgets/buttons.js";
import { fader } from "../widgets/fader.js";
import { Ballistics, FLOOR_DB, HOT_DB } from "../widgets/meter.js";
import { grip, select } from "./grip.js";
import { GAIN, gainText, isSwitched, noteOf, PAN, panText, trackOf } from "./tracks.js";

/** @import { Track } from "../core/state.js" */

const MARKS_DB = [12, 0, -12, -24, -36, -48, -60];

/** @param {Track} track */
const marks = ({ id, kind, mono, inverted }) =>
  [id, tr(kind), mono && tr("mono"), inverted && "Ø"].filter(Boolean).join(" · ");

/** Returns the strip's level meter, and the caption under it: HOT, the ducking, or PFL. @param {number} id */
function levels(id) {
  const [shade, warning, ballistics] = [div("shade"), h("span", { class: "caution" }), new Ballistics()];
  const bar = h(
    "div",
    { class: "upright", role: "meter", "aria-label": tr("Level"), "aria-valuemin": FLOOR_DB, "aria-valuemax": 0 },
    shade,
  );
  everyFrame(bar, (seconds) => {
    const reading = session.online ? session.telemetry.tracks[id] : undefined;
    ballistics.follow(reading, seconds);
    shade.style.transform = `scaleY(${ballistics.bar / FLOOR_DB})`;
    const peak = String(Math.round(ballistics.peak));
    if (bar.ariaValueNow !== peak) bar.ariaValueNow = peak;
    const [hot, ducked] = [ballistics.peak >= HOT_DB, Math.round(Math.abs(reading?.ducked_db ?? 0))];
    const words = hot
      ? tr("HOT")
      : ducked
        ? tr("duck {ducked}", { ducked })
        : bar.classList.contains("soloed")
          ? "PFL"
          : "";
    if (warning.textContent !== words) fill(warning, words).classList.toggle("hot", hot);
  });
  const soloed = (/** @type {boolean} */ on) => bar.classList.toggle("soloed", on);
  return [bind(bar, (state) => isSwitched(state, "soloed", id), soloed), warning];
}

/** @param {number} track */
function effectList(track) {
  return rebuilt(
    h("a", { class: "inserts", href: `#/track/${track}/effects` }),
    (state) =>
      chainOf(state, track).map((effect) => ({
        name: effect.name || effect.plugin ? labelOf(state, effect) : tr(labelOf(state, effect)),
        plays: effect.active && !(effect.bypassed || (track === MICROPHONE && state.setup.master_bypass)),
      })),
    (effects) =>
      effects.length
        ? effects.map(({ name, plays }) => h("span", { class: plays ? "" : "off" }, plays ? name : `(${name})`))
        : [h("span", { class: "off" }, tr("No effects"))],
  );
}

/** @param {number} track */
function switches(track) {
  return [
    toggle(
      tr("Mute"),
      "mute_track",
      (state) => isSwitched(state, "muted", track),
      (muted) => ({ track, muted }),
      { class: "red" },
    ),
    toggle(
      tr("Solo"),
      "solo_track",
      (state) => isSwitched(state, "soloed", track),
      (enabled) => ({ track, enabled }),
      { class: "orange" },
    ),
    toggle(
      tr("Arm"),
      "arm_track",
      (state) => isSwitched(state, "armed", track),
      (enabled) => ({ track, enabled }),
    ),
  ];
}

/** @param {number} track @param {boolean} [movable] */
export function strip(track, movable = false) {
  const title = h(
    "a",
    { class: "title", href: `#/track/${track}`, onclick: () => select(track) },
    text((state) => trackOf(state, track).name, "name"),
    text((state) => tr(noteOf(state, track)?.label ?? "") || marks(trackOf(state, track)), "detail"),
  );
  bind(
    title,
    (state) => Boolean(noteOf(state, track)),
    (hasNote) => {
      title.classList.toggle("noted", hasNote);
      title.setAttribute("href", `#/track/${track}${hasNote ? "/input" : ""}`);
    },
  );
  const pan = fader({
    label: tr("Pan"),
    look: "knob",
    vertical: true,
    scale: PAN,
    value: (state) => trackOf(state, track).pan,
    display: panText,
    action: "set_track_pan",
    params: (value) => ({ track, value }),
  });
  const gain = fader({
    label: tr("Gain"),
    look: "throw",
    vertical: true,
    scale: GAIN,
    value: (state) => trackOf(state, track).gain_db,
    display: gainText,
    action: "set_track_gain",
    params: (value) => ({ track, value }),
  });
  const numerals = MARKS_DB.map((db) => h("span", {}, db > 0 ? `+${db}` : String(db)));
  gain.append(h("div", { class: "numerals", "aria-hidden": "true" }, ...numerals));
  const element = h(
    "div",
    { class: "strip", role: "group" },
    title,
    effectList(track),
    div("switches", pan, ...switches(track)),
    gain,
    ...levels(track),
    movable && grip(track),
  );
  return bind(
    element,
    (state) => trackOf(state, track),
    ({ name, colour }) => {
      element.ariaLabel = tr("{name}, track {track}", { name, track });
      element.style.setProperty("--colour", colour);
    },
  );
}
