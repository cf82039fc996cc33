import { Control } from "../controls/control";
import type { Face } from "../controls/face";
import { effectIndex } from "../controls/settings";
import { chainOf, labelOf, type Rack } from "../dp/state";

const LONG_PRESS_MS = 500;

export class Bypass extends Control {
  #holding: NodeJS.Timeout | undefined;
  #wantedState: number | undefined;

  protected name(): string {
    return `Effect ${effectIndex(this.settings) + 1}`;
  }

  protected face({ state }: Rack): Face {
    const effect = chainOf(state)[effectIndex(this.settings)];
    const all = state.setup.master_bypass;
    const name = effect ? labelOf(state, effect) : this.name();
    if (all || effect?.bypassed) return { name, value: all ? "Bypass all" : "Bypassed", icon: "effect-off", state: 0 };
    return effect
      ? { name, value: "Active", icon: "effect", state: 1 }
      : { name, value: "Empty", icon: "empty", state: 0 };
  }

  override press(wantedState?: number): void {
    this.leave();
    this.#wantedState = wantedState;
    this.#holding = setTimeout(() => {
      this.#holding = undefined;
      void this.send({ action: "master_bypass" });
    }, LONG_PRESS_MS);
  }

  override release(): void {
    if (!this.#holding) return;
    this.leave();
    const index = effectIndex(this.settings);
    const wanted = this.#wantedState === undefined ? undefined : { bypassed: this.#wantedState === 0 };
    void this.send({ action: "plugin_bypass", params: { index, ...wanted } });
  }

  override leave(): void {
    clearTimeout(this.#holding);
    this.#holding = undefined;
  }
}
