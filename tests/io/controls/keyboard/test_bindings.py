"""Editing hotkeys, and the rules of holding one."""

import anyio
import pytest

from dp.io.controls.keyboard import service
from dp.io.controls.keyboard.presses import Presses
from dp.state.event import parse_action
from dp.state.hotkeys import DEFAULT_HOTKEYS
from dp.state.reducer import attempt
from dp.state.store import Store
from tests.support.rack import fresh_state

HELD = {
    "t": ("toggle_mute", {"muted": False}),
    "c": ("input_mute_toggle", {}),
    "d": ("input_mute_toggle", {}),
    "p": ("panic_mute", {}),
}


def act(store, name, /, **params):
    assert store.dispatch(parse_action(name, params)).outcome == "applied"
    return store.state


@pytest.fixture
def store():
    return Store(fresh_state())


@pytest.fixture
def presses(store):
    for keys, (action, arguments) in HELD.items():
        act(store, "bind_hotkey", keys=keys, action=action, arguments=arguments, hold=True)
    presses = Presses(store)
    with store.listening(presses.observe):
        yield presses


def test_editing_is_undoable(store):
    act(store, "bind_hotkey", keys="Shift+Control+M", action="undo", replace=True)
    act(store, "move_hotkey", index=11, to=0)
    hotkeys = act(store, "unbind_hotkey", index=1).setup.controls.hotkeys
    assert (hotkeys[0].keys, hotkeys[0].action, hotkeys[1:]) == ("ctrl+shift+m", "undo", DEFAULT_HOTKEYS[2:])
    for _ in range(3):
        act(store, "undo")
    assert store.state.setup.controls.hotkeys == DEFAULT_HOTKEYS


@pytest.mark.parametrize(
    ("params", "reason"),
    [
        ({"keys": "shift+ctrl+m"}, "already bound to panic_mute"),
        ({"keys": "m"}, "needs a modifier"),
        ({"keys": "ctrl+"}, "no key"),
        ({"keys": "hyper+m"}, "not a modifier"),
        ({"index": 12}, "no hotkey 12"),
        ({"action": "dance"}, "no action"),
        ({"hold": True}, "cannot be held"),
        ({"action": "panic_mute", "arguments": {"muted": False}, "hold": True}, "cannot lift panic"),
    ],
)
def test_refusals(params, reason):
    assert reason in attempt(fresh_state(), parse_action("bind_hotkey", {"keys": "f9", "action": "undo", **params}))[2]


@pytest.mark.parametrize("key", ["c", "p"])
@pytest.mark.parametrize("other", ["nobody", "before", "meanwhile", "the listener dies"])
def test_a_release_lifts_only_its_own_mute(store, presses, key, other):
    if other == "before":
        act(store, HELD[key][0], muted=True)
    presses.handle(key, True)
    if other == "meanwhile":
        act(store, HELD[key][0], muted=True)
    if other == "the listener dies":
        presses.abandon()
    presses.handle(key, False)
    assert bool(store.state.input_muted or store.state.panic) == (other != "nobody")


def test_the_last_of_two_cough_keys_unmutes(store, presses):
    for key, down, muted in [("c", True, True), ("d", True, True), ("c", False, True), ("d", False, False)]:
        presses.handle(key, down)
        assert store.state.input_muted == muted


def test_push_to_talk_that_ends_during_panic_stays_closed(store, presses):
    presses.handle("t", True)
    act(store, "panic_mute")
    presses.handle("t", False)
    assert store.state.panic
    assert not act(store, "panic_mute").paths.output


@pytest.mark.anyio
async def test_a_recording_times_out(store, product, desk, monkeypatch):
    monkeypatch.setenv("DISPLAY", product.env["DISPLAY"])
    for name in ("WAYLAND_DISPLAY", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(service, "RECORD_S", 0.05)
    act(store, "record_hotkey", action="undo")
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(service.serve_hotkeys, store)
        while not store.state.status.hotkeys.active:
            await store.changed.wait()
        tasks.cancel_scope.cancel()
    assert "no combination was pressed" in store.state.status.notices[0].text
