import type { Command } from "./backlog";
import type { Paths, State } from "./state";

/** Something that lets the voice through when it is open. */
export type Switch = { isOpen(state: State): boolean; set(open: boolean): Command };

/** Builds a command that sets a switch, never toggles it. Only one that closes is queued while dp is disconnected. */
function command(action: string, params: Command["params"], open: boolean): Command {
  return open ? { action, params } : { action, params, keep: "until delivered" };
}

function path(target: keyof Paths): Switch {
  return {
    isOpen: (state) => state.paths[target],
    set: (open) => command("toggle_mute", { target, muted: !open }, open),
  };
}

export const switches = {
  panic: { isOpen: (state) => !state.panic, set: (open) => command("panic_mute", { muted: !open }, open) },
  input: { isOpen: (state) => !state.input_muted, set: (open) => command("input_mute_toggle", { muted: !open }, open) },
  recording: {
    isOpen: (state) => state.recording,
    set: (open) => command("recording_toggle", { enabled: open }, open),
  },
  output: path("output"),
  monitor: path("monitor"),
  receiver: path("receiver"),
} satisfies Record<string, Switch>;

/** Returns the command that flips a switch. While dp's state is unknown, it always closes the switch. */
export function flip(which: Switch, state: State | undefined): Command {
  return which.set(state !== undefined && !which.isOpen(state));
}
