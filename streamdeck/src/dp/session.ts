import WebSocket from "ws";
import type { Command } from "./backlog";
import { applyChange, type Change, type Rack, type Telemetry } from "./state";

type Message =
  | ({ type: "snapshot" } & Rack)
  | { type: "event"; changes: Change[] }
  | { type: "telemetry"; telemetry: Telemetry }
  | { type: "result"; id: number; ok: boolean };

export type SessionListener = {
  ready(): void;
  changed(what: "state" | "telemetry"): void;
  ended(unanswered: Command[], reason: string): void;
};

/** One WebSocket to dp, and the copy of the state that it keeps. */
export class Session {
  rack: Rack | undefined;
  readonly #socket: WebSocket;
  readonly #unanswered = new Map<number, { command: Command; answer: (ok: boolean) => void }>();
  #lastId = 0;
  #heard = true;
  #reason = "closed";

  constructor(
    port: number,
    keepaliveMs: number,
    private readonly listener: SessionListener,
  ) {
    this.#socket = new WebSocket(`ws://127.0.0.1:${port}/api/v1/events?telemetry=1&client=Stream+Deck`);
    const keepalive = setInterval(() => this.#checkAlive(), keepaliveMs).unref();
    // Only the Stream Deck application's own socket may keep this process running.
    this.#socket.on("upgrade", (response) => response.socket.unref());
    this.#socket.on("pong", () => {
      this.#heard = true;
    });
    this.#socket.on("error", (error) => {
      this.#reason = error.message;
    });
    this.#socket.on("message", (data) => {
      this.#heard = true;
      try {
        this.#receive(JSON.parse(data.toString()));
      } catch (error) {
        this.end(String(error));
      }
    });
    this.#socket.on("close", () => {
      clearInterval(keepalive);
      const unanswered = [...this.#unanswered.values()];
      for (const { answer } of unanswered) answer(false);
      listener.ended(
        unanswered.map(({ command }) => command),
        this.#reason,
      );
    });
  }

  /** Sends a command, and resolves to whether dp applied it. */
  send(command: Command): Promise<boolean> {
    const id = ++this.#lastId;
    this.#socket.send(JSON.stringify({ id, action: command.action, params: command.params }));
    return new Promise((answer) => this.#unanswered.set(id, { command, answer }));
  }

  end(reason: string): void {
    this.#reason = reason;
    this.#socket.terminate();
  }

  #checkAlive(): void {
    if (this.#heard && this.rack) this.#socket.ping();
    else this.end("no answer");
    this.#heard = false;
  }

  #receive(message: Message): void {
    if (message.type === "snapshot") {
      const isFirst = !this.rack;
      this.rack = { state: message.state, telemetry: message.telemetry };
      if (isFirst) this.listener.ready();
      this.listener.changed("state");
    } else if (message.type === "event" && this.rack) {
      for (const change of message.changes) applyChange(this.rack.state, change);
      this.listener.changed("state");
    } else if (message.type === "telemetry" && this.rack) {
      this.rack.telemetry = message.telemetry;
      this.listener.changed("telemetry");
    } else if (message.type === "result") {
      this.#unanswered.get(message.id)?.answer(message.ok);
      this.#unanswered.delete(message.id);
    }
  }
}
