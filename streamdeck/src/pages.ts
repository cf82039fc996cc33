import streamDeck from "@elgato/streamdeck";
import type { Link } from "./dp/link";
import { chainOf, labelOf, parametersOf } from "./dp/state";

/** Tells the open settings page what is in the chain, so that it needs no connection of its own to dp. */
export function servePages(link: Link): void {
  let told = "";
  const tell = () => {
    if (!streamDeck.ui.action) return;
    const state = link.rack?.state;
    const effects = state
      ? chainOf(state).map((effect) => ({
          name: labelOf(state, effect),
          parameters: parametersOf(state, effect).map(({ label }) => label),
        }))
      : null;
    const text = JSON.stringify(effects);
    if (text !== told) void streamDeck.ui.sendToPropertyInspector({ effects });
    told = text;
  };
  link.on("state", tell);
  streamDeck.ui.onSendToPlugin(() => {
    told = "";
    tell();
  });
}
