"""Turns Ctrl-C, a closed terminal or a request to terminate into an orderly stop."""

import os
import signal
import sys
import threading

import anyio

from dp.state.events.desktop import Quit
from dp.state.store import Store

LONGEST_SHUTDOWN_S = 5


async def quit_on_signal(store: Store) -> None:
    if sys.platform == "win32":
        # On Windows neither event loop delivers signals. Polling gives Python a chance to run the handler.
        caught: list[int] = []
        for number in (signal.SIGINT, signal.SIGBREAK):
            signal.signal(number, lambda number, _: caught.append(number))
        while not caught:  # noqa: ASYNC110
            await anyio.sleep(0.2)
        _stop(store)
    else:
        with anyio.open_signal_receiver(signal.SIGINT, signal.SIGTERM, signal.SIGHUP) as signals:
            async for _ in signals:
                _stop(store)


def _stop(store: Store) -> None:
    store.dispatch(Quit(), "signal")
    threading.Timer(LONGEST_SHUTDOWN_S, os._exit, [1]).start()  # A hung disk must not keep dp alive.
