// Reading tracks out of the state, and the mixer's display text.

import { MICROPHONE, signedDb } from "../core/effects.js";
import { FEED_LABELS, GAIN, PAN } from "../core/faders.js";
import { tr, trn } from "../core/language.js";
import { session } from "../core/session.js";

/** @import { AppState, Track } from "../core/state.js" */

export { GAIN, PAN };

/** @type {Record<Track["kind"], [name: string, purpose: string]>} */
export const KINDS = {
  audio: [tr("Audio track"), tr("A microphone, a device, a file or another program")],
  group: [tr("Group bus"), tr("One fader and one chain for several tracks")],
  effect: [tr("Effect bus"), tr("An effect that tracks share through sends")],
  output: [tr("Output bus"), tr("A finished mix, for the stream or for chat")],
};
/** @type {Map<string, string>} */
export const FEEDS = new Map(Object.entries(FEED_LABELS).map(([feed, label]) => [feed, tr(label)]));

/** @type {WeakMap<Track[], Map<number, Track>>} Tracks by id, since every control looks one up at each change. */
const indexes = new WeakMap();

/** @param {AppState} state */
export const tracksOf = (state) => state.setup.mixer.tracks;

/** @param {AppState} state @param {number} id */
export function findTrack(state, id) {
  const tracks = tracksOf(state);
  if (!indexes.has(tracks)) indexes.set(tracks, new Map(tracks.map((track) => [track.id, track])));
  return indexes.get(tracks)?.get(id);
}

/**
 * Returns the track, or the microphone's if it is gone: a control can outlive its track by a frame.
 * @param {AppState} state @param {number} id
 */
export const trackOf = (state, id) => /** @type {Track} */ (findTrack(state, id) ?? findTrack(state, MICROPHONE));

/** @param {AppState} state @param {"muted" | "soloed" | "armed"} which @param {number} id */
export const isSwitched = (state, which, id) =>
  which === "muted" && id === MICROPHONE ? state.input_muted : state.desk[which].includes(id);

/** @param {AppState} state @param {number} id */
export function inputsOf(state, id) {
  const { input, more_inputs } = trackOf(state, id);
  return [...new Set([input, ...more_inputs])].filter(Boolean);
}

/**
 * Returns dp's note on why the track is silent or its input is risky, if any.
 * @param {AppState} state @param {number} id
 */
export const noteOf = (state, id) => state.status.track_notes.find((note) => note.track === id);

/** @param {number} db */
export const gainText = (db) => (db <= GAIN.minimum ? tr("silent") : signedDb(db));

/** @param {number} pan */
export function panText(pan) {
  const percent = Math.round(100 * pan);
  return percent ? `${percent > 0 ? "R" : "L"} ${Math.abs(percent)}` : tr("centre");
}

/** @param {string} place */
export const isChannels = (place) => /^\d+(-\d+)?$/.test(place);

/** The label of a track's input or output, such as "Channels 1-2" or "Headphones". @param {string} place */
export function placeText(place) {
  if (isChannels(place)) return trn("Channel {place}", "Channels {place}", place.split("-").length, { place });
  return FEEDS.get(place) ?? place;
}

/** @param {number} count */
export const countText = (count) => trn("{count} track", "{count} tracks", count);

/** Whether the user may administer, which `file:` and `uxd:` need since they name a path on dp's machine. */
export const administers = () => Boolean(session.me?.permissions.includes("administer"));
