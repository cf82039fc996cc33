// The panel under design, where items are chosen, moved and resized.

import { div, fill, h } from "../core/dom.js";
import { tr } from "../core/language.js";
import { changed, layered, stepsOf, titleOf, without } from "./design.js";
import { drawing } from "./drawing.js";
import { colourAt } from "./picture.js";
import { styleOf } from "./write.js";

/** @import { Item } from "./design.js" */
/** @import { Draft } from "./draft.js" */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const LONG_STEP = 10;
const TAP_PIXELS = 3;
const BORDER = 16; // The stage's padding.

/** @param {Item} item @param {number} dx @param {number} dy */
const moved = ({ x, y }, dx, dy) => ({ x: x + dx, y: y + dy });

/** Returns the item's size after a resize by dx and dy.
 * The size stops at the panel's edge, since `fitted` would otherwise move the item left or up to make room.
 * @param {Draft} draft @param {Item} item @param {number} dx @param {number} dy */
function stretched({ design }, { kind, x, y, width, height }, dx, dy) {
  const [right, below] = [design.width - x, design.height - y];
  if (kind === "knob") return { width: Math.min(width + (Math.abs(dx) > Math.abs(dy) ? dx : dy), right, below) };
  return { width: Math.min(width + dx, right), height: Math.min(height + dy, below) };
}

/** @param {Draft} draft @param {HTMLElement} handle @param {PointerEvent} down @param {number} scale
 * @param {(item: Item, dx: number, dy: number) => Partial<Item>} change */
function drag(draft, handle, down, scale, change) {
  const item = draft.item;
  if (!item || down.button || !down.isPrimary) return;
  let began = false;
  handle.setPointerCapture(down.pointerId);
  handle.onpointermove = ({ pointerId, clientX, clientY }) => {
    if (pointerId !== down.pointerId) return;
    const [dx, dy] = [clientX - down.clientX, clientY - down.clientY];
    began ||= Math.hypot(dx, dy) > TAP_PIXELS;
    if (began) draft.edit(changed(draft.design, item.id, change(item, dx / scale, dy / scale)), down);
  };
  handle.onlostpointercapture = () => {
    handle.onpointermove = null;
  };
}

/** @param {Draft} draft @param {number} track @param {number} effectId */
export function stage(draft, track, effectId) {
  const picture = h("img", { alt: "", draggable: "false" });
  const layer = div("items");
  const corner = h("div", { class: "corner", "aria-hidden": "true" });
  const outline = div("outline", corner);
  const panel = h("div", { class: "panel", role: "group", "aria-label": tr("Panel") }, picture, layer, outline);
  const holder = div("holder", panel);
  const element = div("stage", holder);
  /** @type {Map<number, { box: HTMLElement, drawn?: string }>} */
  const shown = new Map();
  let [scale, source] = [1, ""];

  /** @param {number} x @param {number} y */
  function pick(x, y) {
    const { picking, selected, design } = draft;
    const colour = design.picture && colourAt(picture, x, y);
    if (picking && colour) draft.edit(changed(design, selected, { [picking]: colour }));
    draft.select(selected);
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const { item, design } = draft;
    const step = event.ctrlKey || event.metaKey ? LONG_STEP : 1;
    const [dx, dy] = ARROWS[event.key]?.map((way) => way * step) ?? [];
    if (!item) return;
    if (dx !== undefined && dy !== undefined) {
      const change = event.shiftKey ? stretched(draft, item, dx, dy) : moved(item, dx, dy);
      draft.edit(changed(design, item.id, change), "arrows");
    } else if (event.key === "Delete" || event.key === "Backspace") {
      element.focus();
      draft.edit(without(design, item.id));
    } else if (event.key === "Enter" || event.key === " ") {
      if (draft.picking) pick(item.x + item.width / 2, item.y + item.height / 2);
      else element.dispatchEvent(new Event("inspect", { bubbles: true }));
    } else return;
    event.preventDefault();
  }

  /** @param {number} id */
  function newBox(id) {
    const box = h("div", {
      class: "item",
      role: "button",
      tabindex: 0,
      "aria-describedby": "designer-keys",
      onfocus: () => draft.selected !== id && draft.select(id),
      onkeydown,
      onpointerdown: (event) => {
        draft.select(id);
        drag(draft, box, event, scale, moved);
      },
    });
    return box;
  }

  function fit() {
    const { width, height } = draft.design;
    scale = element.classList.contains("full-size")
      ? 1
      : Math.min(1, Math.max(1, element.clientWidth - 2 * BORDER) / width);
    holder.style.cssText = `--width: ${width}px; --height: ${height}px; --scale: ${scale}`;
  }

  function show() {
    const { design, item: chosen, picking } = draft;
    fit();
    picture.hidden = !design.picture;
    if (design.picture && design.picture !== source) picture.src = source = design.picture;
    panel.classList.toggle("picking", Boolean(picking));
    for (const [id, { box }] of shown) {
      if (design.items.some((item) => item.id === id)) continue;
      shown.delete(id);
      box.remove();
    }
    layered(design).forEach((item, index) => {
      const { box, drawn } = shown.get(item.id) ?? { box: newBox(item.id) };
      const steps = stepsOf(design, item.parameter);
      const look = JSON.stringify([{ ...item, x: 0, y: 0 }, steps]);
      shown.set(item.id, { box, drawn: look });
      if (layer.children[index] !== box) layer.insertBefore(box, layer.children[index] ?? null);
      box.ariaPressed = String(item === chosen);
      box.style.cssText = styleOf(item);
      if (look === drawn) return;
      box.setAttribute("aria-label", titleOf(item));
      fill(box, drawing(item, steps, track, effectId));
    });
    outline.hidden = !chosen || Boolean(picking);
    if (chosen) outline.style.cssText = styleOf({ ...chosen, kind: "knob" });
  }

  element.tabIndex = -1;
  corner.onpointerdown = (event) => drag(draft, corner, event, scale, (...by) => stretched(draft, ...by));
  panel.onclick = ({ target, clientX, clientY }) => {
    const { left, top } = panel.getBoundingClientRect();
    if (draft.picking) pick((clientX - left) / scale, (clientY - top) / scale);
    else if (target === panel) draft.select(0);
  };
  // Refit a frame later: `fit` changes the observed element's height, which an observer's callback must not do.
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(element);
  return {
    element: draft.watch(element, show),
    focus: () => shown.get(draft.selected)?.box.focus(),
    /** @param {boolean} full */
    setFullSize(full) {
      element.classList.toggle("full-size", full);
      fit();
    },
  };
}
