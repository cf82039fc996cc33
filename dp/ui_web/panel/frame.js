// A template, live in a sandboxed frame. Nothing that the frame says is trusted.

import { bind, rebuilt } from "../core/bind.js";
import { div, fill, h, stylesheet } from "../core/dom.js";
import { effectOf, labelOf, placeOf, settingOf, statusOf } from "../core/effects.js";
import { tr } from "../core/language.js";
import { readout } from "../core/readouts.js";
import { session } from "../core/session.js";
import { setFreezeMark } from "./freezes.js";
import { placesOf } from "./template.js";

/** @import { Parameter } from "../core/state.js" */
/** @import { Facts, Start, Template } from "./template.js" */

await stylesheet("panel");

const MOST_MESSAGES_A_SECOND = 200;
const SET_PAUSE_MS = 16;
const LARGEST_PX = 4096;
const LONGEST_PROBLEM = 300;

/** @param {unknown} value @param {number} most */
const isWithin = (value, most) => typeof value === "number" && value >= 0 && value <= most;

/** @param {unknown} values @param {number} count How many parameters the plugin has. */
function areSettings(values, count) {
  if (!Array.isArray(values) || values.length > count) return false;
  return [...values].every(
    (pair) => Array.isArray(pair) && Number.isInteger(pair[0]) && isWithin(pair[0], count - 1) && isWithin(pair[1], 1),
  );
}

/** @param {Template} template @param {number} track @param {number} id @param {readonly Parameter[]} parameters */
function liveFrame(template, track, id, parameters) {
  const frame = h("iframe", {
    sandbox: "allow-scripts",
    src: "/panel",
    title: tr("The plugin's panel"),
    onload: start,
  });
  const stage = div("panel-stage", frame);
  const problem = h("p", { class: "panel-problem", role: "status" });
  const element = div("stack", stage, problem);
  /** @type {MessagePort | null} */
  let port = null;
  let size = { width: 0, height: 0 };
  let second = { from: 0, messages: 0 };
  let setting = false;

  /** @returns {Facts} */
  function facts() {
    const { state } = session;
    const effect = effectOf(state, track, id);
    return {
      name: effect ? labelOf(state, effect) : "",
      active: statusOf(state, id)?.phase === "running",
      bypassed: Boolean(effect?.bypassed),
      enabled: Boolean(effect) && session.can("set_parameter"),
      values: parameters.map((parameter) => settingOf(effect, parameter)),
      texts: parameters.map((parameter) => readout(state, id, parameter, settingOf(effect, parameter))),
      room: element.clientWidth,
    };
  }
  const update = (answered = false) => port?.postMessage({ facts: facts(), answered });

  /** Sends the frame its template and a new port. Runs at each load: a frame reloads when moved in the document. */
  function start() {
    const channel = new MessageChannel();
    const names = parameters.map(({ name }) => name);
    port?.close();
    port = channel.port1;
    setting = false;
    port.onmessage = ({ data }) => take(data);
    /** @type {Start} */
    const first = {
      template,
      id: statusOf(session.state, id)?.identifier ?? "",
      names,
      defaults: parameters.map((parameter) => parameter.default),
      places: placesOf(template.parameters, names),
      facts: facts(),
    };
    setFreezeMark(template.id);
    frame.contentWindow?.postMessage(first, "*", [channel.port2]);
  }

  /** @param {string} reason */
  function stop(reason) {
    port?.close();
    port = null;
    stage.remove();
    fill(problem, tr("The panel was stopped: {reason}.", { reason }));
  }

  /** @param {any} message */
  function take(message) {
    if (performance.now() - second.from > 1000) second = { from: performance.now(), messages: 0 };
    if (++second.messages > MOST_MESSAGES_A_SECOND) {
      stop(tr("it sent more than {count} messages in a second", { count: MOST_MESSAGES_A_SECOND }));
    } else if (message?.type === "set" && !setting && areSettings(message.values, parameters.length)) {
      set(message.values);
    } else if (message?.type === "size" && isWithin(message.width, 2 ** 31) && isWithin(message.height, 2 ** 31)) {
      size = { width: Math.min(LARGEST_PX, message.width), height: Math.min(LARGEST_PX, message.height) };
      fit();
    } else if (message?.type === "problem" && typeof message.text === "string") {
      fill(problem, tr("The template's script failed: {problem}", { problem: message.text.slice(0, LONGEST_PROBLEM) }));
    } else {
      stop(tr("it sent a message that a panel may not send"));
    }
  }

  /** Sends the frame's values to dp, then answers. The frame waits for that, so a slow link builds no queue.
   * @param {[number, number][]} values */
  async function set(values) {
    const asker = port;
    setting = true;
    for (const [place, value] of values) {
      if (port !== asker || !session.can("set_parameter") || !effectOf(session.state, track, id)) break;
      const name = parameters[place]?.name ?? "";
      await Promise.all([
        session.act("set_parameter", { ...placeOf(session.state, track, id), name, value }),
        new Promise((done) => setTimeout(done, SET_PAUSE_MS)),
      ]);
    }
    if (port !== asker) return;
    setting = false;
    update(true);
  }

  function fit() {
    if (!size.width) return;
    const scale = Math.min(1, element.clientWidth / size.width);
    Object.assign(frame.style, { width: `${size.width}px`, height: `${size.height}px`, scale: String(scale) });
    Object.assign(stage.style, { width: `${size.width * scale}px`, height: `${size.height * scale}px` });
  }

  // Refit a frame later: `fit` changes the observed element's height, which an observer's callback must not do.
  new ResizeObserver(() =>
    requestAnimationFrame(() => {
      fit();
      update();
    }),
  ).observe(element);
  const refresh = () => update();
  bind(element, (state) => effectOf(state, track, id), refresh);
  bind(element, (state) => statusOf(state, id), refresh);
  return bind(element, () => session.can("set_parameter"), refresh);
}

/**
 * Returns a live panel, scaled down to fit its width. Put it in the document before the next `await`.
 * @param {Template} template @param {number} track @param {number} effectId
 */
export function panelFrame(template, track, effectId) {
  const parameters = () => statusOf(session.state, effectId)?.parameters ?? [];
  return rebuilt(
    div("panel-frame"),
    () => parameters().map(({ name }) => name),
    () => [liveFrame(template, track, effectId, parameters())],
  );
}
