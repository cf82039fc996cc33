"""The service against a stand-in for the portal, on a bus of its own."""

import contextlib
import os
import subprocess
import threading
from pathlib import Path

import anyio
import pytest
from jeepney import DBusAddress, HeaderFields, MessageType, message_bus, new_error, new_method_return, new_signal
from jeepney.io.blocking import open_dbus_connection

from dp.io.controls.keyboard import portal
from dp.io.controls.keyboard.service import serve_hotkeys
from dp.io.desktop import launcher
from dp.state.events.hotkeys import BindHotkey
from dp.state.store import Store
from tests.support.rack import fresh_state

pytestmark = pytest.mark.anyio
SESSION = f"{portal.PATH}/session/test/dp"
# No service folders, so that the bus cannot start a real portal.
BUS = """<busconfig><listen>unix:dir={}</listen><policy context="default">
<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>"""


class StandIn:
    """With `registry` it is as strict as 1.21, and notices a new desktop file only at the second attempt."""

    def __init__(self, refusal=0, registry=False):
        self._registry, self._attempts, self.app_id = registry, 0, ""
        self.offered, self._refusal, self._running = {}, refusal, True
        self._bus = open_dbus_connection()
        self._bus.send_and_get_reply(message_bus.RequestName(portal.NAME))
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def _serve(self):
        while self._running:
            with contextlib.suppress(TimeoutError):
                message = self._bus.receive(timeout=0.02)
                if message.header.message_type == MessageType.method_call:
                    self._answer(message, message.header.fields[HeaderFields.member])

    def _answer(self, call, method):
        if self._registry and method == "Register":
            self._attempts += 1
            entry = Path(os.environ["XDG_DATA_HOME"], "applications", f"{call.body[0]}.desktop")
            self.app_id = call.body[0] if entry.exists() and self._attempts > 1 else ""
            self._bus.send(new_method_return(call) if self.app_id else new_error(call, portal.FAILED))
            return
        if method == "CreateSession" and (self.app_id or not self._registry):
            response = 0, {"session_handle": ("s", SESSION)}
        elif method == "BindShortcuts":
            self.offered = {name: options["preferred_trigger"][1] for name, options in call.body[1]}
            granted = [(name, {}) for name in self.offered if name != "ctrl+shift+h"]
            response = self._refusal, {"shortcuts": ("a(sa{sv})", granted)}
        else:
            self._bus.send(new_error(call, "org.freedesktop.DBus.Error.UnknownMethod"))
            return
        request = f"{portal.PATH}/request/test/{call.body[-1]['handle_token'][1]}"
        self._bus.send(new_method_return(call, "o", (request,)))
        address = DBusAddress(request, interface="org.freedesktop.portal.Request")
        self._bus.send(new_signal(address, "Response", "ua{sv}", response))

    def signal(self, member, shortcut):
        self._bus.send(new_signal(portal.SHORTCUTS, member, "osta{sv}", (SESSION, shortcut, 0, {})))

    def close(self):
        self._running = False
        self._thread.join()
        self._bus.close()


@pytest.fixture(autouse=True)
def wayland(product, monkeypatch):
    config = product.home / "bus.conf"
    config.write_text(BUS.format(product.home))
    words = ["dbus-daemon", f"--config-file={config}", "--print-address"]
    bus = product.spawn(*words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", bus.stdout.readline().strip())
    monkeypatch.setenv("WAYLAND_DISPLAY", "none")
    monkeypatch.setenv("XDG_DATA_HOME", str(product.home / "data"))


@contextlib.asynccontextmanager
async def serving():
    store = Store(fresh_state())

    async def until(condition):
        with anyio.fail_after(20):
            while not condition(store.state):
                await store.changed.wait()

    async with anyio.create_task_group() as tasks:
        tasks.start_soon(serve_hotkeys, store)
        yield store, until
        tasks.cancel_scope.cancel()


async def test_hotkeys_through_the_portal():
    with contextlib.closing(StandIn()) as desktop:
        async with serving() as (store, until):
            await until(lambda state: state.status.hotkeys.active)
            assert desktop.offered["ctrl+shift+f6"] == "CTRL+SHIFT+F6"
            assert store.state.status.hotkeys.taken == ("ctrl+shift+h",)
            store.dispatch(BindHotkey("f9", "input_mute_toggle", {"muted": False}, hold=True))
            await until(lambda state: "f9" in state.status.hotkeys.active)

            for member, keys in [*[("Activated", "ctrl+shift+0")] * 2, ("Activated", "f9"), ("Deactivated", "f9")]:
                desktop.signal(member, keys)
            await until(lambda state: state.input_muted)
            assert store.state.setup.master_bypass

            desktop.signal("Activated", "f9")
            await until(lambda state: not state.input_muted)
            desktop.close()
            await until(lambda state: state.status.hotkeys.problem)
            assert store.state.input_muted


async def test_a_portal_that_needs_a_desktop_file():
    with contextlib.closing(StandIn(registry=True)) as desktop:
        async with serving() as (store, until):
            await until(lambda state: state.status.hotkeys.active or state.status.hotkeys.problem)
            assert (store.state.status.hotkeys.problem, desktop.app_id) == ("", launcher.APP_ID)


async def test_a_desktop_that_says_no():
    with contextlib.closing(StandIn(refusal=1)):
        async with serving() as (_, until):
            await until(lambda state: "did not allow" in state.status.hotkeys.problem)


async def test_no_portal_is_one_notice_with_the_command():
    async with serving() as (store, until):
        await until(lambda state: state.status.hotkeys.problem)
        [notice] = store.state.status.notices
        assert "`dp ctl panic_mute`" in notice.text


async def test_no_display_is_only_a_status(monkeypatch):
    for name in ("WAYLAND_DISPLAY", "DISPLAY", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)
    async with serving() as (store, until):
        await until(lambda state: "no display" in state.status.hotkeys.problem)
        assert not store.state.status.notices
