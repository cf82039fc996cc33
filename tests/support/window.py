"""Drives dp's real window with xdotool."""

import itertools
import json
import signal
import subprocess
import sys
from pathlib import Path

from tests.support.screen import Screen
from tests.support.waiting import eventually


def overlap(first, second):
    return all(min(first[i] + first[i + 2], second[i] + second[i + 2]) - max(first[i], second[i]) > 1 for i in (0, 1))


class Window:
    def __init__(self, product, size="800x480"):
        self.product, self.screen = product, Screen(product, size)
        product.env |= {"DP_WINDOW_SIZE": size, "PYTHONPATH": str(Path(__file__).parents[2])}
        words = [sys.executable, "-m", "tests.ui_kivy.observed_window", product.client.port]
        self._process = product.spawn(*words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.look()
        self.screen.xdotool("search", "--class", "^dp$", "windowmove", 0, 0, "windowfocus")

    def look(self, clock=""):
        print(clock, file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def shows(self, words):
        return any(words in text["text"] for text in self.look()["texts"])

    def control(self, name):
        """Once it is there, and has stopped moving."""

        def settled():
            first, second = (next((c for c in self.look()["controls"] if c["name"] == name), None) for _ in range(2))
            return first == second and first

        return eventually(settled)

    def check_targets(self):
        """They are 44 dp or more, inside the smallest window, and apart. Panic is among them."""
        self.look()
        controls = self.look()["controls"]
        assert [c["name"] for c in controls if min(c["box"][2:]) < 43.9] == []
        fixed = [c["box"] for c in controls if not c["scrolls"]]
        assert all(x >= 0 and y >= 0 and x + width <= 800 and y + height <= 480 for x, y, width, height in fixed)
        assert not any(overlap(*pair) for pair in itertools.combinations(fixed, 2))
        assert "Panic" in [c["name"] for c in controls]

    def point(self, name):
        x, y, width, height = self.control(name)["box"]
        self.screen.xdotool("mousemove", int(x + width / 2), int(y + height / 2))

    def tap(self, *names, button=1):
        for name in names:
            self.point(name)
            self.screen.xdotool("click", button)

    def scroll_down(self, notches):
        self.look()
        self.screen.xdotool("mousemove", 400, 300, "click", "--repeat", notches, "--delay", 1, 5)
        self.look()

    def within_one_frame(self, *words):
        """Runs xdotool while the window is stopped, so that one frame gets all of the events."""
        self.look()
        self._process.send_signal(signal.SIGSTOP)
        try:
            self.screen.xdotool(*words)
        finally:
            self._process.send_signal(signal.SIGCONT)
        self.look()

    def drag_to_scroll(self, name, down):
        """A press that rests for 250 ms no longer scrolls. That limit is lifted, since xdotool may be that slow."""
        self.look("scroll_timeout 600000")
        self.drag(name, 0, down)
        self.look("scroll_timeout 250")

    def drag(self, name, across, down):
        self.point(name)
        self.screen.xdotool("mousedown", 1)
        for _ in range(5):
            self.screen.xdotool("mousemove_relative", "--", across // 5, down // 5)
            self.look()
        self.screen.xdotool("mouseup", 1)
