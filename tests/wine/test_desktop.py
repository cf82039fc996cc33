"""The keyboard, the Run key and the window."""

import ctypes
import winreg

from dp.io.desktop.login.run_key import RUN_KEY
from tests.support.waiting import eventually

user32 = ctypes.windll.user32
CTRL, SHIFT, KEY_UP, WM_CLOSE = 0xA2, 0xA0, 2, 0x10


def hold(*keys, flags=0):
    for key in keys:
        user32.keybd_event(key, user32.MapVirtualKeyW(key, 0), flags, 0)


def tap(*keys):
    hold(*keys)
    hold(*reversed(keys), flags=KEY_UP)


def test_a_hotkey_acts_once_and_push_to_talk_follows_its_key(product):
    client = product.start("--input", "demo")
    eventually(lambda: client.state().status.hotkeys.active)
    tap(CTRL, SHIFT, ord("M"))
    eventually(lambda: client.state().panic)
    tap(CTRL, SHIFT, ord("M"))
    eventually(lambda: not client.state().panic)

    client.act("input_mute_toggle")
    client.act("bind_hotkey", keys="v", action="input_mute_toggle", arguments={"muted": False}, hold=True)
    eventually(lambda: "v" in client.state().status.hotkeys.active)
    hold(ord("V"))
    eventually(lambda: not client.state().input_muted)
    hold(ord("V"), flags=KEY_UP)
    eventually(lambda: client.state().input_muted)
    product.stop()


def test_a_key_plays_its_sound(product):
    client = product.start_as_wire("--input", "none", "--output", "file:out.wav")
    client.act("keys_toggle")
    eventually(lambda: client.state().status.keys.listening and client.telemetry().hold_depths)
    assert not product.tail("out.wav", 0.1).any()
    eventually(lambda: tap(ord("D")) or product.tail("out.wav", 0.1).any())
    product.stop()


def test_the_run_key_follows_the_preference(product):
    def commands():
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, RUN_KEY) as key:
            values = [winreg.EnumValue(key, index)[1] for index in range(winreg.QueryInfoKey(key)[1])]
        return [command for command in values if str(product.config) in command]

    client = product.start("--input", "none")
    client.act("set_preferences", start_with_system=True)
    assert "pythonw.exe -P -m dp run" in eventually(commands)[0]
    client.act("set_preferences", start_with_system=False)
    eventually(lambda: not commands())


def test_the_window_hides_in_the_tray_and_comes_back(product):
    client = product.start("--input", "demo", headless=False)
    window = eventually(lambda: user32.FindWindowW("SDL_app", "dp"))
    eventually(lambda: user32.IsWindowVisible(window))
    user32.PostMessageW(window, WM_CLOSE, 0, 0)
    eventually(lambda: not user32.IsWindowVisible(window))
    client.act("show_window")
    eventually(lambda: user32.IsWindowVisible(window))
    product.stop()
