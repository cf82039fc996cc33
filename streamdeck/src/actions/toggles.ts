import { Control } from "../controls/control";
import type { Face } from "../controls/face";
import type { Rack } from "../dp/state";
import { flip, type Switch, switches } from "../dp/switches";

abstract class Toggle extends Control {
  protected abstract readonly which: Switch;
  /** The index of the manifest's state that means unmuted. */
  protected readonly openState: 0 | 1 = 0;

  override press(wantedState?: number): void {
    const { which, openState, link } = this;
    void this.send(wantedState === undefined ? flip(which, link.rack?.state) : which.set(wantedState === openState));
  }
}

export class Panic extends Toggle {
  protected readonly which = switches.panic;
  protected name = () => "Panic";

  protected face({ state }: Rack): Face {
    const name = this.name();
    return state.panic
      ? { name, value: "MUTED", icon: "panic-on", state: 1 }
      : { name, value: "Ready", icon: "panic", state: 0 };
  }
}

abstract class PathToggle extends Toggle {
  protected abstract readonly path: "monitor" | "receiver";

  protected get which(): Switch {
    return switches[this.path];
  }

  protected face({ state }: Rack): Face {
    const name = this.name();
    if (state.paths[this.path]) return { name, value: "On", icon: this.path, state: 0 };
    return { name, value: state.panic ? "Panic" : "Off", icon: `${this.path}-off`, state: 1 };
  }
}

export class Monitor extends PathToggle {
  protected readonly path = "monitor";
  protected name = () => "Headphones";
}

export class Receiver extends PathToggle {
  protected readonly path = "receiver";
  protected name = () => "OBS";
}

export class Recording extends Toggle {
  protected readonly which = switches.recording;
  protected override readonly openState = 1;
  protected name = () => "REC";

  protected face({ state, telemetry }: Rack): Face {
    const name = this.name();
    if (!state.recording) return { name, value: "Stopped", icon: "record", state: 0 };
    const parts = [telemetry.recorded_seconds / 60, telemetry.recorded_seconds % 60];
    const value = parts.map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
    return { name, value, icon: "record-on", state: 1 };
  }
}
