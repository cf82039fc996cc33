import { throttled } from "./throttle";

const SEND_EVERY_MS = 50;
const HOLD_MS = 300;

/** A value that is being turned. dp's state lags the dial, so the local value is used until both settle. */
export class Knob {
  #turn: { value: number; deliver: (value: number) => Promise<boolean> } | undefined;
  #release: NodeJS.Timeout | undefined;
  readonly #sendSoon = throttled(SEND_EVERY_MS, () => void this.#send());

  constructor(private readonly redraw: () => void) {}

  get held(): number | undefined {
    return this.#turn?.value;
  }

  turn(value: number, most: number, deliver: (value: number) => Promise<boolean>): void {
    clearTimeout(this.#release);
    // Rounded, so that steps of 0.05 add up to what they should.
    this.#turn = { value: Number(Math.min(most, Math.max(0, value)).toFixed(6)), deliver };
    this.#sendSoon();
    this.redraw();
  }

  letGo(): void {
    this.#turn = undefined;
    this.redraw();
  }

  async #send(): Promise<void> {
    const turn = this.#turn;
    if (!turn) return;
    const applied = await turn.deliver(turn.value);
    if (turn === this.#turn) this.#release = setTimeout(() => this.letGo(), applied ? HOLD_MS : 0).unref();
  }
}
