"""Starts the window's process on request. Audio goes on if it exits."""

import logging
import math
import os
import sys
import threading

import anyio

from dp.io.desktop import launcher
from dp.io.desktop.alert import alert, has_no_terminal
from dp.ipc.child import spawn
from dp.language import N_
from dp.state.events.notices import Noticed
from dp.state.store import Store


def has_display() -> bool:
    return sys.platform != "linux" or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


async def keep_window(store: Store, port: int, at_start: bool) -> None:
    """Starts the window for each request. A window that is already open sees the request and raises itself."""
    answered = -1 if at_start else 0
    async for requests in store.watch(lambda state: state.status.window_requests):
        if requests <= answered:
            continue
        if not has_display():
            store.dispatch(Noticed("info", "There is no display, so dp runs without its window."))
            continue
        async with spawn("dp.ui_kivy", logging.getLogger("dp.window")) as window:
            await window.send({"port": port, "may_start_hidden": requests == 0})
            if not store.state.status.portable:
                await anyio.to_thread.run_sync(launcher.install)
            goodbyes = [message async for message in window.messages(math.inf)]
        answered = store.state.status.window_requests
        problem = goodbyes[-1] if goodbyes else N_("stopped (dp.log may say why)")
        notice = f"The window {problem}, and the audio goes on. Run dp again to open it."
        store.dispatch(Noticed("info", notice))
        if has_no_terminal() and problem != "is closed":  # Nothing else would show that dp is still on the air.
            threading.Thread(target=alert, args=[notice], daemon=True).start()
