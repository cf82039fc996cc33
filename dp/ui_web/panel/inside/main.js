// The inner frame, where a template runs. dp joins these modules into one script, so their names must not clash.

import { Model } from "./model.js";
import { build } from "./view.js";

/** @import { Start } from "../template.js" */

const MEASURE_MS = 250;

// No content security policy covers WebRTC. A nested frame has another origin, so its WebRTC is out of reach.
for (const name of Object.getOwnPropertyNames(globalThis)) {
  if (/^(webkit|moz)?RTC/.test(name)) Reflect.deleteProperty(globalThis, name);
}

/** Tells the page how large the view is, with whatever sticks out of it. @param {HTMLElement} view @param {Model} model */
function reportSize(view, model) {
  let last = "";
  const measure = () => {
    const size = { width: view.scrollWidth, height: view.scrollHeight };
    if (JSON.stringify(size) !== last) model.send({ type: "size", ...size });
    last = JSON.stringify(size);
  };
  measure();
  addEventListener("resize", measure);
  setInterval(measure, MEASURE_MS); // No observer sees a positioned child grow.
}

/** @param {Start} start @param {MessagePort} port */
function run(start, port) {
  const model = new Model(start, (request) => port.postMessage(request));
  const view = Object.assign(document.createElement("div"), { className: "pag-view" });
  port.onmessage = ({ data }) => model.take(data);
  addEventListener("error", (event) => model.complain(event.message));
  addEventListener("unhandledrejection", (event) => model.complain(event.reason));
  addEventListener("pagehide", () => model.tell("viewWillBeDeleted"));
  // A link leads nowhere, and following it would leave an error page in place of the panel.
  addEventListener("click", ({ target }) => target instanceof Element && target.closest("a")?.removeAttribute("href"));
  Object.assign(globalThis, { pluginModel: model.pluginModel });
  model.watch(-1, () => {
    document.body.style.width = `${model.facts.room}px`;
  });
  for (const node of start.template.view) view.append(build(node, { model, place: -1, label: "", steps: [] }));
  document.body.append(view);
  // biome-ignore lint/security/noGlobalEval: The frame exists to run this. Its functions are global, for handlers.
  model.attempt(() => globalThis.eval(start.template.script));
  model.tell("viewCreated");
  reportSize(view, model);
}

addEventListener("message", ({ source, data, ports: [port] }) => {
  if (source === parent && port) run(data, port);
});
