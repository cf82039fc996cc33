import { Control } from "../controls/control";
import type { Face } from "../controls/face";
import { effectIndex, stepSize, wholeNumber } from "../controls/settings";
import { chainOf, labelOf, type Parameter, parametersOf, type Rack, type State } from "../dp/state";

/** Where a value lies on a control that runs from 0 to 1. */
function toPosition({ minimum, maximum, logarithmic }: Parameter, value: number): number {
  return logarithmic
    ? Math.log(value / minimum) / Math.log(maximum / minimum)
    : (value - minimum) / (maximum - minimum);
}

function describe({ minimum, maximum, logarithmic, choices, unit }: Parameter, position: number): string {
  const value = logarithmic ? minimum * (maximum / minimum) ** position : minimum + (maximum - minimum) * position;
  return (
    choices[Math.round(value)] ??
    `${Number(value.toPrecision(3)).toLocaleString("en", { useGrouping: false })} ${unit}`.trim()
  );
}

export class EffectParameter extends Control {
  protected name = () => "Parameter";

  protected face({ state }: Rack): Face {
    const chosen = this.#chosen(state);
    if (!chosen) return { name: this.name(), value: "Empty", icon: "empty" };
    const { effect, parameter, position } = chosen;
    const name = `${parameter.label} · ${labelOf(state, effect)}`;
    return { name, value: describe(parameter, position), icon: "parameter", level: position };
  }

  override rotate(ticks: number): void {
    this.#change(({ choices }, position) => {
      // A small step would round back to the same choice.
      const step = choices.length > 1 ? 1 / (choices.length - 1) : stepSize(this.settings, 2);
      return position + ticks * step;
    });
  }

  override longTouch(): void {
    this.#change((parameter) => toPosition(parameter, parameter.default));
  }

  #chosen(state: State) {
    const address = {
      index: effectIndex(this.settings),
      parameter: wholeNumber(this.settings.parameter, 1, 65536, 1) - 1,
    };
    const effect = chainOf(state)[address.index];
    const parameter = effect && parametersOf(state, effect)[address.parameter];
    if (!effect || !parameter) return undefined;
    const position = this.knob.held ?? toPosition(parameter, effect.values[parameter.name] ?? parameter.default);
    return { address, effect, parameter, position };
  }

  #change(to: (parameter: Parameter, position: number) => number): void {
    const chosen = this.link.rack && this.#chosen(this.link.rack.state);
    if (!chosen) {
      this.refuse();
      return;
    }
    this.knob.turn(to(chosen.parameter, chosen.position), 1, (value) =>
      this.send({ action: "set_plugin_parameter", params: { ...chosen.address, value } }),
    );
  }
}
