"""A real dp, a real X server, and keys from xdotool."""

import subprocess

from Xlib import X
from Xlib.display import Display

from tests.support.waiting import eventually

CTRL_SHIFT, M, V, J, Q = "37+50", 58, 55, 44, 24


def start(product, *words):
    client = product.start("--input", product.tone_file(), "--output", "file:out.wav", *words, wait_for_audio=False)
    eventually(lambda: client.state().status.hotkeys.active)
    return client


def bind(client, keys, action, **more):
    client.act("bind_hotkey", keys=keys, action=action, **more)
    eventually(lambda: keys in client.state().status.hotkeys.active)


def record(client, **params):
    client.act("record_hotkey", **params)
    eventually(lambda: client.state().status.hotkeys.awaiting_keys)


def test_the_defaults_on_any_layout_with_any_locks(product, desk):
    client = start(product)

    def press(key, condition):
        desk.xdotool("key", f"{CTRL_SHIFT}+{key}")
        eventually(lambda: condition(client.state()))

    assert len(client.state().status.hotkeys.active) == 12
    press(19, lambda state: state.setup.master_bypass)
    for index in range(3):
        press(10 + index, lambda state, index=index: state.setup.chain[index].bypassed)
    for slot in range(5):
        press(67 + slot, lambda state, slot=slot: state.setup.active_slot == slot)
    press(72, lambda state: state.input_muted)
    press(43, lambda state: state.paths.monitor)
    press(M, lambda state: state.panic)

    subprocess.run(["setxkbmap", "fr"], env=product.env, check=True)  # It has M elsewhere.
    for lock in (66, 77):
        desk.xdotool("key", lock)
        press(M, lambda state: not state.panic)
        press(M, lambda state: state.panic)
    desk.xdotool("key", Q)
    eventually(lambda: desk.presses_seen(Q))
    assert not desk.presses_seen(M)


def test_holding_keys(product, desk):
    client = start(product, "--loop", "trio")
    bind(client, "f9", "input_gain", arguments={"delta": -1})
    bind(client, "v", "input_mute_toggle", arguments={"muted": False}, hold=True)
    bind(client, "ctrl+j", "toggle_mute", hold=True)

    desk.xdotool("keydown", 75)
    eventually(lambda: desk.presses_seen(75))
    once = eventually(lambda: (gain := client.state().setup.input_gain) < 1 and gain)
    eventually(lambda: desk.presses_seen(75) > 3)
    desk.xdotool("keyup", 75, "key", V)
    eventually(lambda: client.state().input_muted)
    assert client.state().setup.input_gain == once

    desk.xdotool("keydown", f"37+{J}")
    eventually(lambda: not client.state().paths.output)
    eventually(lambda: desk.xdotool("key", Q) or desk.presses_seen(Q))  # The game goes on.
    desk.xdotool("keyup", 37, "keyup", J)
    eventually(lambda: client.state().paths.output)

    def saved_as_muted():
        return '"input_muted":true' in (product.config / "settings.json").read_text().replace(" ", "")

    eventually(saved_as_muted)
    desk.xdotool("keydown", f"50+{V}")
    eventually(lambda: not saved_as_muted())
    product.process.kill()
    product.process.wait()
    client = start(product)
    assert client.state().input_muted

    desk.xdotool("keyup", f"50+{V}", "keydown", V)
    eventually(lambda: not client.state().input_muted)
    desk.server.terminate()
    eventually(lambda: client.state().status.hotkeys.problem)
    assert client.state().input_muted


def test_recording_conflicts_and_privacy(product, desk):
    rival = Display(product.env["DISPLAY"])
    product.callback(rival.close)
    rival.screen().root.grab_key(43, X.ControlMask | X.ShiftMask, False, X.GrabModeAsync, X.GrabModeAsync)
    rival.sync()
    client = start(product)
    assert client.state().status.hotkeys.taken == ("ctrl+shift+h",)
    assert "taken ctrl+shift+h" in product.notices()

    desk.xdotool("key", "bracketleft", "ctrl+semicolon")
    record(client, action="ipc_toggle")
    desk.xdotool("key", "backslash", "key", f"37+64+{J}")
    eventually(lambda: "ctrl+alt+j" in client.state().status.hotkeys.active)
    assert not client.state().paths.receiver
    rival.screen().root.grab_keyboard(False, X.GrabModeAsync, X.GrabModeAsync, X.CurrentTime)  # As a game does.
    desk.xdotool("key", f"37+64+{J}")
    eventually(lambda: client.state().paths.receiver)

    bound = client.state().setup.controls.hotkeys
    record(client, index=1)
    desk.xdotool("key", "Escape")
    eventually(lambda: client.state().status.hotkeys.active)
    record(client, action="undo")
    desk.xdotool("key", f"{CTRL_SHIFT}+{M}")
    eventually(lambda: client.state().panic)
    assert "already bound to panic_mute" in product.notices()
    assert client.state().setup.controls.hotkeys == bound

    product.stop()
    written = b"".join(path.read_bytes() for path in product.config.rglob("*") if path.is_file())
    assert b"ctrl+alt+j" in written
    assert not [key for key in (b"bracketleft", b"semicolon", b"backslash") if key in written]
