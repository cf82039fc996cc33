import type { DialAction, KeyAction } from "@elgato/streamdeck";
import type icons from "../icons.json";
import type { Settings } from "./settings";

export type Surface = KeyAction<Settings> | DialAction<Settings>;

/** What a key or a dial shows. `value` gives the state in words, and `level` runs from 0 to 1. */
export type Face = { name: string; value: string; icon: keyof typeof icons; state?: 0 | 1; level?: number };

const KEY_LETTERS = 11;

function fitted(line: string): string {
  const letters = [...line];
  return letters.length > KEY_LETTERS
    ? `${letters
        .slice(0, KEY_LETTERS - 1)
        .join("")
        .trimEnd()}…`
    : line;
}

export function paint(surface: Surface, face: Face, before: Face | undefined): void {
  if (JSON.stringify(face) === JSON.stringify(before)) return;
  if (surface.isDial()) {
    const indicator = { value: Math.round(100 * (face.level ?? 0)), enabled: face.level !== undefined };
    void surface.setFeedback({ title: face.name, value: face.value, icon: `icons/dial/${face.icon}.svg`, indicator });
    return;
  }
  if (face.state !== undefined && face.state !== before?.state) void surface.setState(face.state);
  if (face.icon !== before?.icon) void surface.setImage(`icons/key/${face.icon}.svg`);
  void surface.setTitle(`${fitted(face.name)}\n${fitted(face.value)}`);
}
