import os
import threading

import pytest

from dp.io.controls.keyboard import KeyboardError, codes, evdev, listen, watch, x11
from dp.state.keys import WINDOWS_CODES
from tests.support.waiting import eventually

W, A, Q, SHIFT = 25, 38, 24, 50


@pytest.fixture
def here(product, desk, monkeypatch):
    """This process is on the desk too."""
    monkeypatch.setenv("DISPLAY", product.env["DISPLAY"])
    for name in ("WAYLAND_DISPLAY", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)
    return desk


def test_only_watched_keys_are_heard_once_and_none_is_swallowed(here):
    heard, threads, losses = [], set(), []

    def callback(key, down):
        heard.append((key, down))
        threads.add(threading.current_thread().name)

    with watch({"w", "a", "leftshift"}, callback, losses.append):
        here.xdotool("key", Q, "key", f"37+{A}", "keydown", SHIFT, "keydown", W)
        eventually(lambda: here.presses_seen(W) > 3)
        here.xdotool("keyup", SHIFT)
        eventually(lambda: len(heard) == 5)
        here.server.terminate()
        eventually(lambda: losses)
    assert heard == [("a", True), ("a", False), ("leftshift", True), ("w", True), ("leftshift", False), ("w", False)]
    assert (threads, here.presses_seen(A)) == ({"keyboard"}, 1)


def test_a_lost_release_is_found_by_asking_the_server(here, monkeypatch):
    def deaf_to_releases(keys, feed):
        return x11.X11Keys(keys, lambda key, down: down and feed(key, down))

    monkeypatch.setattr(listen, "_open_keys", deaf_to_releases)
    heard = []
    with watch({"w"}, lambda *change: heard.append(change)):
        here.xdotool("key", W)
        eventually(lambda: heard == [("w", True), ("w", False)])


def test_wayland_reads_input_devices_where_it_may(tmp_path, monkeypatch):
    monkeypatch.setenv("WAYLAND_DISPLAY", "none")
    monkeypatch.setattr(evdev, "DEVICES", tmp_path)
    with pytest.raises(KeyboardError, match="group `input`"):
        watch({"w"}, print)

    os.mkfifo(tmp_path / "event0")
    monkeypatch.setattr(evdev, "key_bits", lambda _, question: -1 if question == evdev.KEYS_PRESENT else 0)
    heard = []
    with (tmp_path / "event0").open("r+b", buffering=0) as device, watch({"w"}, lambda *change: heard.append(change)):
        changes = [(16, 1), (17, 1), (17, 2), (16, 0), (17, 0)]
        device.write(b"".join(evdev.EVENT.pack(0, 0, evdev.EV_KEY, *change) for change in changes))
        eventually(lambda: heard == [("w", True), ("w", False)])


def test_an_unknown_key_is_refused():
    with pytest.raises(KeyboardError, match="no key 'any'"):
        watch({"any"}, print)


def test_the_tables_agree():
    assert set(codes.LINUX.values()) == set(codes.WINDOWS.values()) == set(WINDOWS_CODES) > set(codes.MACOS.values())
    assert [codes.LINUX[code] for code in (50, 88, 111)] == ["m", "f12", "delete"]
    assert [codes.MACOS[code] for code in (0x2E, 0x3E, 0x4F, 0x5C, 0x7E)] == ["m", "rightctrl", "f18", "numpad9", "up"]
