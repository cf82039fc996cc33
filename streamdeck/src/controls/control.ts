import type { Command } from "../dp/backlog";
import type { Link } from "../dp/link";
import type { Rack } from "../dp/state";
import { type Face, paint, type Surface } from "./face";
import { Knob } from "./knob";
import type { Settings } from "./settings";

/** One key or dial that is in view. */
export abstract class Control {
  protected readonly knob = new Knob(() => this.draw());
  #painted: Face | undefined;

  constructor(
    protected readonly link: Link,
    protected readonly surface: Surface,
    protected settings: Settings,
  ) {}

  /** The title to show while dp is not connected. */
  protected abstract name(): string;
  protected abstract face(rack: Rack): Face;

  /** Handles a key or dial press. In a Stream Deck multi action, `wantedState` is the key state that it asks for. */
  press?(wantedState?: number): void;
  release?(): void;
  rotate?(ticks: number): void;
  longTouch?(): void;
  leave?(): void;

  /** Takes new settings, if given, and drops any dial turn in progress. Also called when dp disconnects. */
  reset(settings = this.settings): void {
    this.settings = settings;
    this.knob.letGo();
  }

  draw(): void {
    const { rack } = this.link;
    const face: Face = rack ? this.face(rack) : { name: this.name(), value: "Offline", icon: "offline" };
    paint(this.surface, face, this.#painted);
    this.#painted = face;
  }

  protected async send(command: Command): Promise<boolean> {
    const applied = await this.link.send(command);
    if (!applied) void this.surface.showAlert();
    return applied;
  }

  /** Shows an alert for input that cannot be carried out, and tries to reconnect if dp is away. */
  protected refuse(): void {
    this.link.connect();
    void this.surface.showAlert();
  }
}
