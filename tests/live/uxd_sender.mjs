// A UXD1 sender that shares nothing with dp: node uxd_sender.mjs SOCKET RATE HZ [headerless]
// It sends a tone in real time, cut at awkward places, until it is stopped.
import net from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

const [path, rate, hz, headerless] = process.argv.slice(2);
const socket = net.connect(path).resume();
for (const event of ["error", "close"]) socket.on(event, () => process.exit(1));

if (!headerless) {
  const header = Buffer.concat([Buffer.from("UXD1"), Buffer.from(Uint32Array.of(Number(rate)).buffer)]);
  socket.write(header.subarray(0, 3));
  await sleep(20);
  socket.write(header.subarray(3));
}

const started = performance.now();
let held = Buffer.alloc(0);
for (let sent = 0; ; await sleep(7)) {
  const due = Math.floor(((performance.now() - started) * Number(rate)) / 1000);
  const sample = (_, i) => 0.2 * Math.sin((2 * Math.PI * Number(hz) * (sent + (i >> 1))) / Number(rate));
  const bytes = Buffer.concat([held, Buffer.from(Float32Array.from({ length: 2 * (due - sent) }, sample).buffer)]);
  const cut = Math.max(0, bytes.length - 1 - (due % 7));
  socket.write(bytes.subarray(0, cut));
  [held, sent] = [bytes.subarray(cut), due];
}
