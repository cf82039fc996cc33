import { createSocket } from "node:dgram";

const REBIND_MS = 10_000;

/** Listens on UDP `port` for dp to announce its WebSocket port. Retries while another program holds `port`. */
export function listenForDp(port: number, announced: (port: number) => void): void {
  const socket = createSocket("udp4");
  socket.on("message", (data) => {
    const named = Number(/^DIRECTPIPE_READY:(\d{1,5})$/.exec(data.toString())?.[1]);
    if (named >= 1 && named <= 65535) announced(named);
  });
  socket.on("error", () => {
    socket.close();
    setTimeout(() => listenForDp(port, announced), REBIND_MS).unref();
  });
  socket.bind(port, "127.0.0.1").unref();
}
