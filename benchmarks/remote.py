"""Frames a second of the browser remote's mixer with 64 moving meters, against an empty page."""

import tempfile
from pathlib import Path

from attrs import evolve

from dp.state.codec import dump
from dp.state.edits import with_mixer
from tests.support.browser import DESKTOP, TABLET, Browser, chromium
from tests.support.mixing import large_mixer
from tests.support.product import Product
from tests.support.waiting import eventually

TRACKS, SECONDS, TARGET_FPS, SCROLL_PX_PER_S = 64, 5, 30, 1500
ALL_IN_VIEW = (9400, 768)

COUNT_FRAMES = """([seconds, speed]) => {
  const bank = document.querySelector(".bank"), times = [];
  window.counted = null;
  requestAnimationFrame(function frame(now) {
    times.push(now);
    const elapsed = (now - times[0]) / 1000;
    if (speed) {
      const reach = bank.scrollWidth - bank.clientWidth;
      bank.scrollLeft = reach - Math.abs((elapsed * speed) % (2 * reach) - reach);
    }
    if (elapsed < seconds) return requestAnimationFrame(frame);
    const gaps = times.slice(1).map((time, n) => time - times[n]);
    window.counted = [gaps.length / elapsed, Math.max(...gaps)];
  });
}"""
SHADES = "[...document.querySelectorAll('.upright > .shade')].map((shade) => shade.style.transform)"


def frames(page, speed=0, meanwhile=None):
    """Frames a second, and the longest frame in ms."""
    page.evaluate(COUNT_FRAMES, [SECONDS, speed])
    while not (counted := page.evaluate("window.counted")):
        meanwhile() if meanwhile else page.wait_for_timeout(500)
    return counted


def dragging(page):
    box = page.get_by_role("slider", name="Gain").first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def down_and_up():
        page.mouse.move(x, y + 100, steps=15)
        page.mouse.move(x, y, steps=15)

    page.mouse.move(x, y)
    page.mouse.down()
    counted = frames(page, meanwhile=down_and_up)
    page.mouse.up()
    return counted


def moving_meters(page):
    """How many strips there are, once every one's meter has moved."""
    page.wait_for_selector(".strip")
    first, moved = eventually(lambda: page.evaluate(SHADES)), set()

    def all_moved():
        moved.update(n for n, (a, b) in enumerate(zip(first, page.evaluate(SHADES), strict=True)) if a != b)
        return len(moved) == len(first)

    eventually(all_moved)
    return len(first)


def load(client):
    state = client.state()
    large = large_mixer(TRACKS).setup.mixer.tracks
    tracks = tuple(evolve(track, input="demo") if track.input else track for track in large)
    client.act("restore", settings=dump(with_mixer(state, tracks=tracks).settings))
    client.act("mixer_toggle", enabled=True)


def main():
    with (
        tempfile.TemporaryDirectory() as home,
        Product(Path(home)) as product,
        chromium() as launched,
        Browser(launched) as browser,
    ):
        load(product.start("--input", "demo"))
        for size in (TABLET, DESKTOP, ALL_IN_VIEW):
            empty = browser.device(size)
            baseline, _ = frames(empty)
            empty.close()
            page = browser.open(product, "#/mixer", size)
            print(f"{size[0]}x{size[1]}, {moving_meters(page)} meters moving. An empty page: {baseline:.0f} frames/s")
            results = {"in view": frames(page), "dragging": dragging(page)}
            if size != ALL_IN_VIEW:
                results["scrolling"] = frames(page, SCROLL_PX_PER_S)
            for name, (rate, longest) in results.items():
                verdict = "meets" if rate >= TARGET_FPS else "misses"
                print(
                    f"  {name}: {rate:.0f} frames/s, {rate / baseline:.2f} of empty, longest {longest:.0f} ms, "
                    f"{verdict} {TARGET_FPS}"
                )
            page.close()


if __name__ == "__main__":
    main()
