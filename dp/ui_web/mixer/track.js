// One track's page: its strip, beside everything else about it.

import { rebuilt, text } from "../core/bind.js";
import { div, fill, h, stylesheet } from "../core/dom.js";
import { MICROPHONE, SLOT_LABELS } from "../core/effects.js";
import { icon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { chainList } from "../pages/chain.js";
import { button, segments } from "../widgets/buttons.js";
import { meter } from "../widgets/meter.js";
import { basicsTab } from "./basics.js";
import { duckingTab } from "./ducking.js";
import { inputTab } from "./inputs.js";
import { outputsTab } from "./outputs.js";
import { sendsTab } from "./sends.js";
import { strip } from "./strip.js";
import { findTrack } from "./tracks.js";

await stylesheet("mixer");

const isLargeScreen = () => innerWidth >= 1200 && innerHeight >= 700;

/** @param {number} track */
function effectsTab(track) {
  if (track !== MICROPHONE) return chainList(track);
  const slots = segments(
    tr("Slot"),
    "switch_preset_slot",
    SLOT_LABELS.map((label, slot) => [label, slot]),
    (state) => state.setup.active_slot,
    (slot) => ({ slot }),
  );
  return div("stack", slots, chainList(track));
}

const TABS = [
  { word: "track", label: tr("Track"), build: basicsTab },
  { word: "input", label: tr("Input"), build: inputTab },
  { word: "effects", label: tr("Effects"), build: effectsTab },
  { word: "outputs", label: tr("Outputs"), build: outputsTab },
  { word: "sends", label: tr("Sends"), build: sendsTab },
  { word: "ducking", label: tr("Ducking"), build: duckingTab },
];

/** A large screen shows every tab at once. @param {number} track */
const sideBySide = (track) =>
  div(
    "track-body",
    div("track-sections", ...TABS.map(({ label, build }) => div("stack", h("h2", {}, label), build(track)))),
  );

/**
 * Returns the tab bar and its body. The open tab is kept in the URL, so Back from an effect returns to it.
 * @param {number} track
 */
function tabbed(track) {
  const body = div("track-body");
  const buttons = TABS.map(({ word, label }) =>
    button(label, () => {
      history.replaceState(null, "", `#/track/${track}/${word}`);
      show();
    }),
  );
  function show() {
    const chosen = Math.max(
      0,
      TABS.findIndex(({ word }) => word === location.hash.split("/")[3]),
    );
    for (const [index, tab] of buttons.entries()) tab.ariaPressed = String(index === chosen);
    fill(body, TABS[chosen]?.build(track));
  }
  show();
  return [h("div", { class: "track-tabs", role: "group", "aria-label": tr("Settings") }, ...buttons), body];
}

/** @param {string[]} words The track's id. */
export function page(words) {
  const track = Number(words[0]);
  const header = () =>
    h(
      "header",
      { class: "row" },
      button(icon("arrow-left"), () => location.assign("#/mixer"), {
        class: "fixed narrow",
        "aria-label": tr("Back to the mixer"),
      }),
      h(
        "h1",
        {},
        text((state) => findTrack(state, track)?.name ?? tr("This track is no longer in the mixer")),
      ),
    );
  // A phone has no room for the strip, so it shows this meter instead.
  const level = () => meter(tr("OUT"), (telemetry) => telemetry.tracks[track]);
  const settings = () => (isLargeScreen() ? [sideBySide(track)] : tabbed(track));
  return rebuilt(
    div("track-page"),
    (state) => findTrack(state, track)?.kind,
    (kind) => (kind ? [header(), strip(track), level(), ...settings()] : [header()]),
  );
}
