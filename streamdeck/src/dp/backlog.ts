export type Command = {
  action: string;
  params?: Record<string, string | number | boolean>;
  /** How long the command is queued while dp is disconnected. Without `keep`, it is dropped. */
  keep?: "until delivered" | "briefly";
};

const MOST_BRIEF = 50;
const BRIEF_MS = 30_000;

/** Commands queued until dp reconnects. Mutes are kept apart, so that nothing can crowd them out. */
export class Backlog {
  readonly #mutes = new Map<string, Command>();
  #brief: { command: Command; at: number }[] = [];

  add(command: Command): void {
    if (command.keep === "until delivered") this.#mutes.set(JSON.stringify(command), command);
    // The wall clock, because it also runs while the computer sleeps.
    if (command.keep === "briefly") this.#brief = [...this.#brief, { command, at: Date.now() }].slice(-MOST_BRIEF);
  }

  take(): Command[] {
    // Send panic last: it blocks the other mutes, so releasing it would reopen what they were meant to close.
    const isPanic = (command: Command) => Number(command.action === "panic_mute");
    const mutes = [...this.#mutes.values()].sort((a, b) => isPanic(a) - isPanic(b));
    const fresh = this.#brief.filter(({ at }) => Date.now() - at < BRIEF_MS).map(({ command }) => command);
    this.#mutes.clear();
    this.#brief = [];
    return [...mutes, ...fresh];
  }
}
