// The mixer's page: an introduction while the mixer is off, and the strips while it is on.

import { bind, rebuilt } from "../core/bind.js";
import { div, h, stylesheet } from "../core/dom.js";
import { KIND_COLOURS } from "../core/faders.js";
import { icon, withIcon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { recordButton } from "../pages/live.js";
import { actionButton, button, needs } from "../widgets/buttons.js";
import { menu } from "../widgets/dialogs.js";
import { meter } from "../widgets/meter.js";
import { bank } from "./bank.js";
import { confirm, opener, option, pickTrack } from "./choosing.js";
import { select, selectedTrack } from "./grip.js";
import { openSoloFeeds } from "./outputs.js";
import { openScenes } from "./scenes.js";
import { findTrack, KINDS } from "./tracks.js";

/** @import { AppState, Track } from "../core/state.js" */

await stylesheet("mixer");

const ABOUT = tr(
  "It adds more microphones, music and game sound to your voice, each with its own effects, and makes a different mix for each listener. Until you switch it on, your microphone goes straight out.",
);
const STREAM_MIX = tr("You, a guest, music and a game go to the stream. Only the two voices go to chat.");
const MAIN = 2;

function loadStreamMix() {
  async function load() {
    if ((await session.act("load_stream_mix", {})).ok) session.act("mixer_toggle", { enabled: true });
  }
  if (session.state.setup.mixer.last_id === MAIN) load();
  else confirm(tr("Replace your tracks?"), `${STREAM_MIX} ${tr("Undo brings yours back.")}`, tr("Replace"), load);
}

function whileOff() {
  const switchOn = actionButton(tr("Switch on"), "mixer_toggle", () => ({ enabled: true }), { class: "accent" });
  const readyMade = opener(tr("Start with a stream and chat mix"), "load_stream_mix", loadStreamMix);
  return div(
    "introduction",
    icon("sliders-vertical"),
    h("h1", {}, tr("The mixer is off")),
    h("p", {}, ABOUT),
    switchOn,
    readyMade,
    h("p", { class: "note" }, STREAM_MIX),
  );
}

/** @param {Track["kind"]} kind @param {(track: number) => void} added */
async function addTrack(kind, added) {
  const after = selectedTrack();
  if (!(await session.act("add_track", { kind, after, colour: KIND_COLOURS[kind] })).ok) return;
  const track = session.state.setup.mixer.last_id;
  if (after) select(track); // The next new track goes after this one.
  added(track);
}

/** @param {AppState} state */
const soloed = (state) => state.desk.soloed.filter((id) => findTrack(state, id));

function fullScreenButton() {
  const { fullscreenElement, fullscreenEnabled, documentElement } = document;
  if (!fullscreenEnabled) return []; // An iPhone has no full screen, except for pages added to its home screen.
  if (fullscreenElement) return [button(tr("Leave full screen"), () => document.exitFullscreen())];
  return [button(tr("Full screen"), () => documentElement.requestFullscreen())];
}

/** @param {(track: number) => void} added */
function openKinds(added) {
  const buttons = /** @type {Track["kind"][]} */ (Object.keys(KINDS)).map((kind) => {
    const [label, detail] = KINDS[kind];
    const choose = () => addTrack(kind, added);
    return needs("add_track", option({ label, detail, choose }));
  });
  menu(tr("Add to the mixer"), buttons);
}

function openMore() {
  async function clearSolos() {
    for (const track of soloed(session.state)) await session.act("solo_track", { track, enabled: false });
  }
  const switchOff = () => session.act("mixer_toggle", { enabled: false });
  menu(tr("Mixer"), [
    button(tr("Find a track"), () => pickTrack(tr("Find a track"), (id) => location.assign(`#/track/${id}`))),
    button(tr("Where solo plays"), openSoloFeeds),
    needs("solo_track", button(tr("Clear every solo"), clearSolos), (state) => soloed(state).length > 0),
    ...fullScreenButton(),
    opener(tr("Load the stream and chat mix"), "load_stream_mix", loadStreamMix),
    needs(
      "mixer_toggle",
      option({ label: tr("Switch the mixer off"), detail: tr("The tracks are kept"), choose: switchOff }),
    ),
  ]);
}

function whileOn() {
  const { strips, scrubber, show } = bank();
  const add = opener(withIcon("plus", tr("Add")), "add_track", () => openKinds(show), "accent");
  const tools = div("row", add, button(tr("Scenes"), openScenes), recordButton(), button(tr("More"), openMore));
  const solo = meter(tr("Solo"), (telemetry) => telemetry.solo);
  bind(
    solo,
    (state) => soloed(state).length > 0,
    (any) => solo.toggleAttribute("hidden", !any),
  );
  return div("console", strips, div("overview", scrubber, solo), tools);
}

export const page = () =>
  rebuilt(
    div("mixer"),
    (state) => state.desk.enabled,
    (on) => [on ? whileOn() : whileOff()],
  );
