// Panic engages on a press. Releasing it takes a full tap after a CALM_MS pause.

import { bind, text } from "../core/bind.js";
import { withIcon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { session } from "../core/session.js";
import { button, lit, needs } from "./buttons.js";

const CALM_MS = 800;

export function panicButton() {
  let changedAt = Number.NEGATIVE_INFINITY;
  let isSettingOff = false;
  const noteChange = () => {
    changedAt = performance.now();
  };
  const isOn = () => control.ariaPressed === "true";
  const mayRelease = () => isOn() && performance.now() - changedAt > CALM_MS;

  function click() {
    if (mayRelease() || !isOn()) session.act("panic_mute", { muted: !isOn() });
    noteChange();
  }
  const label = text((state) => (state.panic ? tr("RELEASE") : tr("PANIC")));
  const control = lit(needs("panic_mute", button(withIcon("octagon-x", label), click, { class: "panic" })), (state) =>
    Boolean(state.panic),
  );

  // Engage on pointerdown: a hurried finger may slide or stay down, and never click.
  control.addEventListener("pointerdown", (event) => {
    isSettingOff = !control.disabled && event.button === 0 && !mayRelease();
    if (isSettingOff) session.act("panic_mute", { muted: true });
  });
  // The click that ends the engaging press must not release panic.
  control.addEventListener("pointerup", () => isSettingOff && noteChange(), { capture: true });

  let wasOn = isOn();
  return bind(
    control,
    (state) => Boolean(state.panic),
    (on) => {
      if (on !== wasOn) noteChange();
      wasOn = on;
    },
  );
}
