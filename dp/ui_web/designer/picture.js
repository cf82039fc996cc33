// The background picture: reading it from a file, and taking colours from it.

import { h } from "../core/dom.js";
import { tr } from "../core/language.js";
import { LARGEST_PANEL } from "./design.js";

const LARGEST_FILE_MB = 32;
const LONGEST_PNG = 3_000_000; // A longer PNG data URL is re-encoded as JPEG, to fit dp's template size limit.

/** @param {number} width @param {number} height */
const canvasOf = (width, height) =>
  /** @type {CanvasRenderingContext2D} */ (h("canvas", { width, height }).getContext("2d"));

/** Re-encodes the picture, which drops a photograph's location and camera metadata. @param {File} file */
export async function readPicture(file) {
  if (file.size > LARGEST_FILE_MB * 2 ** 20)
    throw new Error(tr("{name} is larger than {megabytes} MB.", { name: file.name, megabytes: LARGEST_FILE_MB }));
  const image = await createImageBitmap(file).catch(() => {
    throw new Error(
      tr("{name} is not a picture that this browser can read. Use PNG, JPEG or WebP.", { name: file.name }),
    );
  });
  const scale = Math.min(1, LARGEST_PANEL / Math.max(image.width, image.height));
  const [width, height] = [Math.ceil(image.width * scale), Math.ceil(image.height * scale)];
  const context = canvasOf(width, height);
  const { canvas } = context;
  context.drawImage(image, 0, 0, width, height);
  image.close();
  const png = canvas.toDataURL("image/png");
  return { picture: png.length <= LONGEST_PNG ? png : canvas.toDataURL("image/jpeg", 0.85), width, height };
}

/** @param {Iterable<number>} channels */
const hex = (channels) => `#${Array.from(channels, (each) => each.toString(16).padStart(2, "0")).join("")}`;

/**
 * Returns the pixel's colour as `#rrggbb`, or "" if it is transparent or there is no picture.
 * @param {HTMLImageElement} image @param {number} x @param {number} y
 */
export function colourAt(image, x, y) {
  if (!image.naturalWidth) return "";
  const context = canvasOf(1, 1);
  context.drawImage(image, -Math.floor(x), -Math.floor(y));
  const { data } = context.getImageData(0, 0, 1, 1);
  return data[3] ? hex(data.slice(0, 3)) : "";
}

/** Converts any CSS colour to `#rrggbb`, the only form that a colour input takes. @param {string} colour */
export function asHex(colour) {
  if (/^#[\da-f]{6}$/i.test(colour)) return colour.toLowerCase();
  const context = canvasOf(1, 1);
  context.fillStyle = colour;
  context.fillRect(0, 0, 1, 1);
  return hex(context.getImageData(0, 0, 1, 1).data.slice(0, 3));
}
