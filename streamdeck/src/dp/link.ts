import { EventEmitter } from "node:events";
import { Backlog, type Command } from "./backlog";
import { Session } from "./session";
import type { Rack } from "./state";

const FIRST_RETRY_MS = 2000;
const LONGEST_RETRY_MS = 10_000;
const RETRY_GROWTH = 1.5;

/** The connection to dp, across its restarts. */
export class Link extends EventEmitter<{ state: []; telemetry: []; lost: [reason: string] }> {
  readonly #backlog = new Backlog();
  #session: Session | undefined;
  #retry: NodeJS.Timeout | undefined;
  #retryMs = FIRST_RETRY_MS;
  /** The ports to try in turn: the usual one, and the one last announced. */
  #ports: number[];

  constructor(
    private readonly usualPort: number,
    private readonly keepaliveMs: number,
  ) {
    super();
    this.#ports = [usualPort];
    this.setMaxListeners(0);
  }

  /** dp's state and telemetry, or undefined while dp is disconnected. */
  get rack(): Rack | undefined {
    return this.#session?.rack;
  }

  /** Sends a command, or offers it to the backlog while disconnected. Resolves to whether dp applied it now. */
  async send(command: Command): Promise<boolean> {
    if (this.#session?.rack) return this.#session.send(command);
    this.#backlog.add(command);
    this.connect();
    return false;
  }

  announced(port: number): void {
    if (this.rack) return;
    this.#ports = [port, this.usualPort];
    this.#session?.end("dp announced itself");
    this.#session = undefined;
    this.connect();
  }

  connect(): void {
    if (this.#session) return;
    clearTimeout(this.#retry);
    const session: Session = new Session(this.#ports[0] ?? this.usualPort, this.keepaliveMs, {
      ready: () => {
        this.#retryMs = FIRST_RETRY_MS;
        for (const command of this.#backlog.take()) void session.send(command);
      },
      changed: (what) => this.emit(what),
      ended: (unanswered, reason) => {
        // dp may have applied the unanswered commands, so queue again only those that are safe to repeat.
        for (const command of unanswered) if (command.keep === "until delivered") this.#backlog.add(command);
        if (session === this.#session) this.#retryLater(reason);
      },
    });
    this.#session = session;
  }

  #retryLater(reason: string): void {
    const wasConnected = this.rack !== undefined;
    this.#session = undefined;
    this.#retry = setTimeout(() => this.connect(), this.#retryMs).unref();
    this.#retryMs = Math.min(LONGEST_RETRY_MS, this.#retryMs * RETRY_GROWTH);
    if (wasConnected) {
      this.emit("lost", reason);
      this.emit("state");
    } else {
      this.#ports.reverse();
    }
  }
}
