// This page's copy of dp's state, and the connection that keeps it current.

import { request } from "./http.js";
import { tr } from "./language.js";

/** @import { Actions, AppState, Telemetry } from "./state.js" */
/**
 * @typedef {object} Me
 * @property {boolean} local
 * @property {string | null} account
 * @property {string | null} group
 * @property {boolean} has_password
 * @property {string[]} permissions
 * @property {string[]} actions
 * @property {string[]} actions_in_panic
 * @property {string | null} token_id
 * @property {Record<string, any>[]} tokens
 */
/** @typedef {{ word: "panic" | "muted" | "lost" | "idle" | "on air", detail: string }} Condition */
/** @typedef {{ ok: boolean, error?: string }} Result */

const PING_MS = 1500;
const SILENCE_MS = 4000;
const RETRY_MS = [250, 500, 1000, 2000];
const NOTHING_WATCHED = JSON.stringify({ spectrum: false, effect: 0 });
const LOST = { ok: false, error: tr("the connection is lost") };

/** Fires `change`, `telemetry`, `event` (with dp's message as its detail) and `refusal` (with the reason). */
class Session extends EventTarget {
  /** Pages are built only once there is a state. */
  state = /** @type {AppState} */ (/** @type {unknown} */ (null));
  telemetry = /** @type {Telemetry} */ (/** @type {unknown} */ (null));
  /** @type {Condition} */
  condition = { word: "idle", detail: "" };
  /** @type {Me | null} */
  me = null;
  online = false;

  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Map<number, (result: Result) => void>} */
  #waiting = new Map();
  #wantsTelemetry = true;
  #watch = NOTHING_WATCHED;
  #attempt = 0;
  #failures = 0;
  #lastId = 0;
  #unansweredSince = 0;
  #retry = 0;

  /** @param {{ telemetry: boolean }} options */
  start({ telemetry }) {
    this.#wantsTelemetry = telemetry;
    setInterval(() => this.#ping(), PING_MS);
    document.addEventListener("visibilitychange", () => this.#ping());
    return this.reconnect();
  }

  /** Opens a new WebSocket. Call it after a login or logout too, since a connection keeps its first identity. */
  async reconnect() {
    this.#drop();
    const attempt = this.#attempt;
    const me = await request("me").catch(() => null);
    if (attempt !== this.#attempt) return;
    this.me = me ?? this.me;
    this.#fire("change");
    if (me?.permissions.includes("view")) this.#open();
    else this.#retryLater();
  }

  /** Whether a control for this action should be enabled. @param {keyof Actions} action */
  can(action) {
    if (!this.online || !this.me?.actions.includes(action)) return false;
    return !this.state.panic || this.me.actions_in_panic.includes(action);
  }

  /**
   * Sends an action. Offline it fails and is not queued: a late unmute would be a surprise.
   * @template {keyof Actions} A
   * @param {A} action
   * @param {Actions[A]} params
   * @returns {Promise<Result>} When it resolves, `state` already shows the outcome.
   */
  async act(action, params) {
    const id = ++this.#lastId;
    /** @type {Result} */
    const result = await new Promise((resolve) => {
      if (!this.online) return resolve(LOST);
      this.#waiting.set(id, resolve);
      this.#socket?.send(JSON.stringify({ id, action, params }));
    });
    if (!result.ok) this.#fire("refusal", result.error);
    return result;
  }

  /** Says what dp should measure for this page, if that has changed. @param {{ spectrum: boolean, effect: number }} params */
  watch(params) {
    if (!this.online || JSON.stringify(params) === this.#watch) return;
    this.#watch = JSON.stringify(params);
    this.#socket?.send(JSON.stringify({ type: "watch", params }));
  }

  #open() {
    const query = `client=remote&condition=1&rights=1&telemetry=${Number(this.#wantsTelemetry)}`;
    const socket = new WebSocket(`${location.origin.replace("http", "ws")}/api/v1/events?${query}`);
    socket.onmessage = ({ data }) => this.#take(JSON.parse(data));
    socket.onclose = () => this.#lose();
    this.#socket = socket;
  }

  /** @param {any} message */
  #take(message) {
    this.#unansweredSince = 0;
    if (message.telemetry) {
      this.telemetry = message.telemetry;
      this.#fire("telemetry");
    }
    if (message.type === "snapshot") {
      this.state = message.state;
    } else if (message.type === "event") {
      for (const { path, value } of message.changes) this.state = patched(this.state, path, value);
      this.#fire("event", message);
    } else if (message.type === "condition") {
      this.condition = message; // Sent after the snapshot, so `online` never shows a stale condition.
      this.online = true;
      this.#failures = 0;
    } else if (message.type === "rights") {
      const { group, permissions } = message;
      if (group !== this.me?.group || String(permissions) !== String(this.me?.permissions)) this.reconnect();
    } else if (message.type === "result") {
      this.#waiting.get(message.id)?.(message);
      this.#waiting.delete(message.id);
      if (message.outcome === "denied") this.reconnect();
    }
    if (["snapshot", "event", "condition"].includes(message.type)) this.#fire("change");
  }

  /** Detects a dead connection: a phone that leaves the network gets no close event. */
  #ping() {
    if (!this.#socket) return;
    this.#unansweredSince ||= performance.now();
    if (performance.now() - this.#unansweredSince > SILENCE_MS - PING_MS) this.#lose();
    else if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send('{"type":"ping"}');
  }

  #lose() {
    this.#drop();
    this.#retryLater();
  }

  #retryLater() {
    this.#retry = setTimeout(() => this.reconnect(), RETRY_MS[Math.min(this.#failures++, RETRY_MS.length - 1)]);
  }

  #drop() {
    clearTimeout(this.#retry);
    this.#attempt++;
    if (this.#socket) {
      this.#socket.onmessage = this.#socket.onclose = null;
      this.#socket.close();
    }
    this.#socket = null;
    this.#watch = NOTHING_WATCHED;
    this.#unansweredSince = 0;
    this.online = false;
    for (const resolve of this.#waiting.values()) resolve(LOST);
    this.#waiting.clear();
    this.#fire("change");
  }

  /** @param {string} type @param {unknown} [detail] */
  #fire(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }
}

/**
 * Copies `node` with `value` at `path`. Untouched parts are shared, so views can skip them.
 * @param {any} node @param {(string | number)[]} path @param {unknown} value
 * @returns {any}
 */
function patched(node, [key, ...rest], value) {
  if (key === undefined) return value;
  const child = patched(node[key], rest, value);
  return Array.isArray(node) ? Object.assign([...node], { [key]: child }) : { ...node, [key]: child };
}

export const session = new Session();
