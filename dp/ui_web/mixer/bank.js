// The strips side by side. Every track has a placeholder, and only a placeholder near the view holds a strip.

import { bind, each } from "../core/bind.js";
import { div, fill, h } from "../core/dom.js";
import { tr } from "../core/language.js";
import { strip } from "./strip.js";
import { countText, tracksOf } from "./tracks.js";

/** How far outside the view strips are built. It is wider than a strip, so that Tab always finds a next one. */
const MARGIN_PX = 260;
const WHEEL_LINE_PX = 40;
/** The bank's scroll position, restored on return from another page. */
let scrolledTo = 0;

/** @param {IntersectionObserverEntry[]} entries */
function buildVisibleStrips(entries) {
  for (const { target, isIntersecting } of entries) {
    if (isIntersecting && !target.firstChild) fill(target, strip(Number(target.getAttribute("data-track")), true));
    else if (!isIntersecting && !target.contains(document.activeElement)) fill(target);
  }
}

/** A scroll bar for the bank, labelled with the range of strips in view. @param {HTMLElement} placeholders */
function scrubber(placeholders) {
  const words = h("span", { "aria-hidden": "true" });
  const slider = h("input", {
    type: "range",
    "aria-label": tr("Scroll the strips"),
    oninput: () => placeholders.scrollTo(slider.valueAsNumber * pitch(), 0),
  });
  const pitch = () => placeholders.firstElementChild?.clientWidth || 1;
  function show() {
    const [count, first] = [placeholders.children.length, placeholders.scrollLeft / pitch()];
    const fitting = placeholders.clientWidth / pitch();
    slider.disabled = placeholders.scrollWidth <= placeholders.clientWidth;
    slider.max = String(Math.max(0, Math.ceil(count - fitting)));
    slider.value = String(first + fitting > count - 0.05 ? slider.max : Math.round(first));
    const seen = { first: Math.round(first) + 1, last: Math.min(count, Math.round(first + fitting)) };
    const tracks = countText(count);
    slider.ariaValueText = slider.disabled ? tracks : tr("{first} to {last} of {tracks}", { ...seen, tracks });
    if (words.textContent !== slider.ariaValueText) fill(words, slider.ariaValueText);
  }
  return { element: div("scrubber", slider, words), show };
}

export function bank() {
  const placeholders = h("ol", { class: "bank", "aria-label": tr("Tracks") });
  const watcher = new IntersectionObserver(buildVisibleStrips, {
    root: placeholders,
    rootMargin: `0px ${MARGIN_PX}px`,
  });
  const position = scrubber(placeholders);
  each(
    placeholders,
    (state) => tracksOf(state).map(({ id }) => id),
    (id) => {
      const placeholder = h("li", { "data-track": id });
      // A strip that was kept only because it had the focus can now be removed.
      placeholder.addEventListener("focusout", () => {
        watcher.unobserve(placeholder);
        watcher.observe(placeholder);
      });
      watcher.observe(placeholder);
      return placeholder;
    },
  );
  bind(placeholders, (state) => tracksOf(state).length, position.show);

  placeholders.addEventListener("scroll", () => {
    scrolledTo = placeholders.scrollLeft;
    position.show();
  });
  placeholders.addEventListener(
    "wheel",
    ({ ctrlKey, deltaX, deltaY, deltaMode }) => {
      if (!ctrlKey && !deltaX) placeholders.scrollBy(deltaY * (deltaMode ? WHEEL_LINE_PX : 1), 0);
    },
    { passive: true },
  );
  // The bank's size changes as it enters or leaves the document, so this observer also sets up and cleans up.
  const sizes = new ResizeObserver(() => {
    if (placeholders.isConnected) {
      placeholders.scrollLeft ||= scrolledTo;
      position.show();
    } else {
      sizes.disconnect();
      watcher.disconnect();
    }
  });
  sizes.observe(placeholders);

  /** Scrolls to a track in the next frame, when the list has caught up with the state. @param {number} track */
  const show = (track) =>
    requestAnimationFrame(() =>
      placeholders.querySelector(`[data-track="${track}"]`)?.scrollIntoView({ inline: "nearest", block: "nearest" }),
    );
  return { strips: placeholders, scrubber: position.element, show };
}
