// Shared by every settings page. A field's name is the setting that it edits.

/** Numbers the names from 1. The saved choice stays on the list even when the chain is shorter now. */
function offer(select, names, saved) {
  if (!select) return;
  const chosen = Number(saved) || 1;
  // Option takes its label as text, so a name can never become markup.
  select.replaceChildren(...names.map((name, index) => new Option(`${index + 1}. ${name}`, index + 1)));
  if (chosen > names.length) select.add(new Option(`${chosen}. (not there now)`, chosen));
  select.value = chosen;
}

function show(form, settings, effects) {
  offer(form.elements.effect, effects?.map(({ name }) => name) ?? [], settings.effect);
  offer(form.elements.parameter, effects?.[(Number(settings.effect) || 1) - 1]?.parameters ?? [], settings.parameter);
  for (const field of form.elements) if (field.name in settings) field.value = settings[field.name];
  document.getElementById("status").textContent = effects === null ? "dp is not running." : "";
}

// The Stream Deck application calls this once the page has loaded.
window.connectElgatoStreamDeckSocket = (port, context, registerEvent, _info, actionInfo) => {
  const { action, payload } = JSON.parse(actionInfo);
  const form = document.forms[0];
  const socket = new WebSocket(`ws://127.0.0.1:${port}`);
  const send = (message) => socket.send(JSON.stringify(message));
  let { settings } = payload;
  let effects;

  if (payload.controller === "Encoder") document.getElementById("keys-only")?.remove();
  show(form, settings, effects);

  socket.addEventListener("open", () => {
    send({ event: registerEvent, uuid: context });
    send({ event: "sendToPlugin", action, context, payload: { want: "effects" } });
  });
  socket.addEventListener("message", ({ data }) => {
    const message = JSON.parse(data);
    if (message.event === "sendToPropertyInspector") effects = message.payload.effects;
    if (message.event === "didReceiveSettings") settings = message.payload.settings;
    show(form, settings, effects);
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", ({ target }) => {
    if (!target.reportValidity()) return;
    settings = { ...settings, [target.name]: target.value };
    if (target.name === "effect") delete settings.parameter;
    send({ event: "setSettings", context, payload: settings });
    show(form, settings, effects);
  });
};
