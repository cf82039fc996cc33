import { Control } from "../controls/control";
import type { Face } from "../controls/face";
import { oneOf, stepSize } from "../controls/settings";
import type { Rack, State } from "../dp/state";
import { flip, switches } from "../dp/switches";

const TARGETS = {
  output: { name: "Chat", field: "output_volume", most: 1 },
  input: { name: "Microphone", field: "input_gain", most: 2 },
  monitor: { name: "Headphones", field: "monitor_volume", most: 1 },
} as const;

export class Volume extends Control {
  get #target() {
    return oneOf(this.settings.target, ["output", "input", "monitor"]);
  }

  get #mode() {
    return this.surface.isDial() ? "mute" : oneOf(this.settings.mode, ["mute", "volume_up", "volume_down"]);
  }

  protected name(): string {
    // With a space before the sign, "Headphones +" would not fit on a key.
    return TARGETS[this.#target].name + { mute: "", volume_up: "+", volume_down: "-" }[this.#mode];
  }

  protected face({ state }: Rack): Face {
    const target = this.#target;
    const volume = this.#volume(state);
    const amount = target === "input" ? `x${volume.toFixed(2)}` : `${Math.round(100 * volume)}%`;
    const shared = { name: this.name(), level: volume / TARGETS[target].most };
    if (!state.panic && switches[target].isOpen(state)) return { ...shared, value: amount, icon: target, state: 0 };
    return { ...shared, value: state.panic ? "Panic" : `Muted ${amount}`, icon: `${target}-off`, state: 1 };
  }

  override press(wantedState?: number): void {
    const which = switches[this.#target];
    if (this.#mode !== "mute") this.rotate(this.#mode === "volume_up" ? 1 : -1);
    else void this.send(wantedState === undefined ? flip(which, this.link.rack?.state) : which.set(wantedState === 0));
  }

  override rotate(ticks: number): void {
    this.#change((volume) => volume + ticks * stepSize(this.settings, 5));
  }

  override longTouch(): void {
    this.#change(() => 1);
  }

  #volume(state: State): number {
    return this.knob.held ?? state.setup[TARGETS[this.#target].field];
  }

  #change(to: (volume: number) => number): void {
    const { rack } = this.link;
    const target = this.#target;
    const deliver = (value: number) => this.send({ action: "set_volume", params: { target, value } });
    // Never queued while dp is disconnected: dp may come back at a lower volume, which a stale value would raise.
    if (rack) this.knob.turn(to(this.#volume(rack.state)), TARGETS[target].most, deliver);
    else this.refuse();
  }
}
