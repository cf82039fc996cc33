// The plugin's own icon is the one image that has to be a PNG.
import { deflateSync } from "node:zlib";

const BACKGROUND = [0x1e, 0x1e, 0x2e];
const ACCENT = [0x6c, 0x63, 0xff];
const BAR_HEIGHTS = [0.06, 0.17, 0.28, 0.13, 0.04];

function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

function uint32(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([uint32(data.length), body, uint32(crc32(body))]);
}

/** How far a point is outside the five rounded bars. The picture runs from -0.5 to 0.5. */
function distance(x, y) {
  const bar = Math.min(2, Math.max(-2, Math.round(x / 0.15)));
  return Math.hypot(x - bar * 0.15, Math.max(0, Math.abs(y) - BAR_HEIGHTS[bar + 2])) - 0.045;
}

export function logo(size) {
  const stride = 1 + 3 * size; // A row starts with its filter, which is 0 for none.
  const rows = Buffer.alloc(size * stride);
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const cover = Math.min(1, Math.max(0, 0.5 - size * distance(x / size - 0.5, y / size - 0.5)));
      for (const [channel, back] of BACKGROUND.entries()) {
        rows[y * stride + 1 + 3 * x + channel] = back + cover * (ACCENT[channel] - back);
      }
    }
  }
  const eightBitRgb = Buffer.from([8, 2, 0, 0, 0]);
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", Buffer.concat([uint32(size), uint32(size), eightBitRgb])),
    chunk("IDAT", deflateSync(rows)),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}
