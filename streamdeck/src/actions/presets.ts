import { Control } from "../controls/control";
import type { Face } from "../controls/face";
import { oneOf } from "../controls/settings";
import type { Command } from "../dp/backlog";
import type { Rack, State } from "../dp/state";

const LETTERS = ["A", "B", "C", "D", "E"] as const;
const SLOTS = [...LETTERS, "Auto"] as const;

function slotTitle(state: State, slot: number): string {
  return `${SLOTS[slot] ?? "No slot"} ${state.setup.slots[slot]?.name ?? ""}`.trim();
}

function play(slot: number): Command {
  return { action: "switch_preset_slot", params: { slot }, keep: "briefly" };
}

function step(direction: number): Command {
  return { action: direction > 0 ? "next_preset" : "previous_preset", keep: "briefly" };
}

export class PresetSwitch extends Control {
  /** The slot that this key plays, or undefined if the key cycles through the slots. */
  get #slot(): number | undefined {
    const choice = oneOf(this.settings.slot, ["cycle", ...SLOTS]);
    return choice === "cycle" ? undefined : SLOTS.indexOf(choice);
  }

  protected name(): string {
    return this.#slot === undefined ? "Next preset" : `Preset ${SLOTS[this.#slot]}`;
  }

  protected face({ state }: Rack): Face {
    const active = state.setup.active_slot;
    if (this.#slot === undefined) return { name: this.name(), value: slotTitle(state, active), icon: "next" };
    const name = slotTitle(state, this.#slot);
    return this.#slot === active ? { name, value: "Playing", icon: "preset-on" } : { name, value: "", icon: "preset" };
  }

  override press(): void {
    void this.send(this.#slot === undefined ? step(1) : play(this.#slot));
  }
}

export class PresetBar extends Control {
  protected name = () => "Presets";

  protected face({ state }: Rack): Face {
    const active = state.setup.active_slot;
    const value = LETTERS.map((letter, slot) => (slot === active ? `[${letter}]` : letter)).join(" ");
    return { name: slotTitle(state, active), value, icon: "preset" };
  }

  override rotate(ticks: number): void {
    for (let left = Math.abs(ticks); left > 0; left--) void this.send(step(ticks));
  }

  override press(): void {
    this.rotate(1);
  }

  override longTouch(): void {
    void this.send(play(SLOTS.indexOf("Auto")));
  }
}
