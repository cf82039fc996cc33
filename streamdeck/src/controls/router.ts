import streamDeck from "@elgato/streamdeck";
import type { Link } from "../dp/link";
import type { Control } from "./control";
import type { Surface } from "./face";
import type { Settings } from "./settings";
import { throttled } from "./throttle";

export type ControlType = new (link: Link, surface: Surface, settings: Settings) => Control;

const READINGS_EVERY_MS = 250;

/** Keeps a Control for each key and dial in view. `types` is keyed by the last part of an action's UUID. */
export function route(link: Link, types: Record<string, ControlType>): void {
  const controls = new Map<string, Control>();
  const { actions, settings } = streamDeck;

  actions.onWillAppear<Settings>(({ action, payload }) => {
    const Type = types[action.manifestId.split(".").at(-1) ?? ""];
    if (!Type) return;
    const control = new Type(link, action, payload.settings);
    controls.get(action.id)?.leave?.();
    controls.set(action.id, control);
    control.draw();
  });
  actions.onWillDisappear(({ action }) => {
    controls.get(action.id)?.leave?.();
    controls.delete(action.id);
  });
  settings.onDidReceiveSettings<Settings>(({ action, payload }) => controls.get(action.id)?.reset(payload.settings));
  actions.onKeyDown(({ action, payload }) =>
    controls.get(action.id)?.press?.(payload.isInMultiAction ? payload.userDesiredState : undefined),
  );
  actions.onKeyUp(({ action }) => controls.get(action.id)?.release?.());
  actions.onDialDown(({ action }) => controls.get(action.id)?.press?.());
  actions.onDialRotate(({ action, payload }) => controls.get(action.id)?.rotate?.(payload.ticks));
  actions.onTouchTap(({ action, payload }) => {
    if (payload.hold) controls.get(action.id)?.longTouch?.();
  });

  const drawAll = () => {
    for (const control of controls.values()) control.draw();
  };
  link.on("state", drawAll);
  link.on("telemetry", throttled(READINGS_EVERY_MS, drawAll));
  link.on("lost", () => {
    for (const control of controls.values()) control.reset();
  });
}
