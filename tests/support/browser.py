"""Headless Chromium. A script error, or a breach of the remote's content security policy, fails the test."""

import contextlib
import shutil

from playwright.sync_api import expect, sync_playwright

PHONE, TABLET, DESKTOP = (390, 844), (1024, 768), (1440, 900)
expect.set_options(timeout=40000)


@contextlib.contextmanager
def chromium():
    path = next(filter(None, map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser"))), None)
    assert path, "Chromium is not installed"
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path) as launched:
        yield launched


class Browser(contextlib.ExitStack):
    def __init__(self, launched):
        super().__init__()
        self._launched, self.errors = launched, []
        self.callback(self._check)

    def device(self, size=PHONE, **options):
        """A blank page with cookies of its own."""
        viewport = {"width": size[0], "height": size[1]}
        options.setdefault("locale", "en-US")
        context = self.enter_context(self._launched.new_context(viewport=viewport, has_touch=True, **options))
        page = context.new_page()
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and self.errors.append(line.text))
        return page

    def open(self, product, where="", size=PHONE):
        """The remote on loopback, once it is connected."""
        page = self.device(size)
        page.goto(f"http://127.0.0.1:{product.client.port}/{where}")
        page.wait_for_selector("main:not([inert]) > *", state="attached")
        return page

    def _check(self):
        assert self.errors == []


def drag(page, control, dx=0, dy=0, release=True):
    box = control.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy, steps=5)
    if release:
        page.mouse.up()
