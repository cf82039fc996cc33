/** As much of dp's state as the plugin reads. */

export type Parameter = {
  name: string;
  label: string;
  minimum: number;
  maximum: number;
  default: number;
  unit: string;
  logarithmic: boolean;
  choices: string[];
};

export type Effect = {
  kind: string;
  id: number;
  name: string;
  bypassed: boolean;
  values: Record<string, number>;
  plugin: { name: string } | null;
};

export type Paths = { output: boolean; monitor: boolean; receiver: boolean };

export type State = {
  catalogue: Record<string, { label: string; parameters: Parameter[] }>;
  setup: {
    input_gain: number;
    output_volume: number;
    monitor_volume: number;
    master_bypass: boolean;
    slots: { name: string; chain: Effect[] }[];
    active_slot: number;
    loose_chain: Effect[];
  };
  input_muted: boolean;
  paths: Paths;
  /** While panic is on, the paths to restore. */
  panic: Paths | null;
  recording: boolean;
  status: { stream_problem: string; plugins: { id: number; parameters: Parameter[] }[] };
};

export type Telemetry = { load_percent: number; latency_ms: number; xruns: number; recorded_seconds: number };

export type Rack = { state: State; telemetry: Telemetry };

export type Change = { path: (string | number)[]; value: unknown };

export function applyChange(state: State, { path, value }: Change): void {
  let node: unknown = state;
  for (const [depth, key] of path.entries()) {
    if (typeof node !== "object" || node === null || !Object.hasOwn(node, key)) {
      throw new Error(`the state has no ${path.join(".")}`);
    }
    if (depth === path.length - 1) Reflect.set(node, key, value);
    node = Reflect.get(node, key);
  }
}

export function chainOf({ setup }: State): Effect[] {
  return setup.slots[setup.active_slot]?.chain ?? setup.loose_chain;
}

export function labelOf(state: State, effect: Effect): string {
  return effect.name || effect.plugin?.name || state.catalogue[effect.kind]?.label || effect.kind;
}

export function parametersOf(state: State, effect: Effect): Parameter[] {
  return (state.catalogue[effect.kind] ?? state.status.plugins.find(({ id }) => id === effect.id))?.parameters ?? [];
}
