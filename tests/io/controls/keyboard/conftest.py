import subprocess

import pytest

from tests.support.screen import Screen
from tests.support.waiting import eventually


class Desktop(Screen):
    """A display on which another program has the focus. A number is an X keycode, and so a physical key."""

    def __init__(self, product):
        spawned, spawn = [], product.spawn
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(product, "spawn", lambda *words, **options: spawned.append(spawn(*words, **options)))
            super().__init__(product)
        self.server, self._log = spawned[0], product.home / "xev.txt"
        with self._log.open("w") as log:
            product.spawn("stdbuf", "-oL", "xev", "-event", "keyboard", stdout=log, stderr=subprocess.DEVNULL)
        window = eventually(lambda: self.xdotool("search", "--onlyvisible", "--name", "Event Tester").strip())
        self.xdotool("windowfocus", "--sync", window)

    def presses_seen(self, keycode):
        """By the focused program."""
        return sum(e.startswith("KeyPress") and f"keycode {keycode} " in e for e in self._log.read_text().split("\n\n"))


@pytest.fixture
def desk(product):
    return Desktop(product)
