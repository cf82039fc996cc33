import { Control } from "../controls/control";
import type { Face } from "../controls/face";
import { oneOf } from "../controls/settings";
import type { Rack } from "../dp/state";

const READINGS = ["latency", "cpu", "dropouts"] as const;

export class Performance extends Control {
  get #reading() {
    return oneOf(this.settings.reading, READINGS);
  }

  protected name(): string {
    return { latency: "Latency", cpu: "CPU", dropouts: "Dropouts" }[this.#reading];
  }

  protected face({ state, telemetry }: Rack): Face {
    if (state.status.stream_problem) return { name: this.name(), value: "No audio", icon: "warning" };
    const value = {
      latency: `${telemetry.latency_ms.toFixed(1)} ms`,
      cpu: `${Math.round(telemetry.load_percent)}%`,
      dropouts: String(telemetry.xruns),
    }[this.#reading];
    return { name: this.name(), value, icon: telemetry.xruns ? "warning" : "performance" };
  }

  override press(): void {
    void this.send({ action: "xrun_reset" });
  }

  override rotate(ticks: number): void {
    const reading = READINGS.at((READINGS.indexOf(this.#reading) + ticks) % READINGS.length);
    this.reset({ ...this.settings, reading });
    void this.surface.setSettings(this.settings);
  }
}
