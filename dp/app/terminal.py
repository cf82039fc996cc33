"""What a running dp shows in its terminal: notices, and a line of live levels."""

import contextlib
import functools
import queue
import shutil
import sys
import threading

import anyio

from dp.app.status_text import level_line, remote_address, route_line
from dp.state.store import Store

REDRAW_S, PLAIN_EVERY_S = 0.1, 2


class _Printer:
    """Prints on a thread. A terminal that is paused, full or gone must never hold up panic."""

    def __init__(self) -> None:
        self._waiting: queue.Queue[str] = queue.Queue(100)
        threading.Thread(target=self._print, daemon=True).start()

    def put(self, text: str, only_if_idle: bool) -> None:
        with contextlib.suppress(queue.Full):
            if not (only_if_idle and self._waiting.unfinished_tasks):
                self._waiting.put_nowait(text)

    def _print(self) -> None:
        while True:
            text = self._waiting.get()
            with contextlib.suppress(OSError):
                print(text, end="", flush=True)
            self._waiting.task_done()


_printer = functools.cache(_Printer)


def say(text: str) -> None:
    wipe = f"\r{' ' * (shutil.get_terminal_size().columns - 1)}\r" if _is_terminal() else ""
    _printer().put(f"{wipe}{text}\n", only_if_idle=False)


@functools.cache
def _is_terminal() -> bool:
    return sys.stdout is not None and sys.stdout.isatty()


async def show_notices(store: Store) -> None:
    last_notice, last_route = -1, ""
    async for notices, route in store.watch(lambda state: (state.status.notices, route_line(state))):
        for notice in notices:
            if notice.id > last_notice:
                last_notice = notice.id
                say(notice.text)
        if route and route != last_route:
            say(route)
        last_route = route


async def show_addresses(store: Store) -> None:
    await store.until(lambda state: bool(remote_address(state) or state.status.network.addresses))
    if remote := remote_address(store.state):
        say(f"The remote is at {remote}. For a phone or tablet, run: dp pair")
    async for addresses in store.watch(lambda state: state.status.network.addresses):
        if addresses:
            say(f"Network access is on, at {', '.join(addresses)}")


async def show_levels(store: Store, only_on_a_terminal: bool) -> None:
    """Shows the levels. On a terminal it redraws one line, and anywhere else it prints a new one now and then."""
    interactive = _is_terminal()
    while interactive or not only_on_a_terminal:
        await anyio.sleep(REDRAW_S if interactive else PLAIN_EVERY_S)
        columns = shutil.get_terminal_size().columns
        line = level_line(store.state, store.telemetry, columns)
        _printer().put(f"\r{line:{columns - 1}}" if interactive else f"{line}\n", only_if_idle=True)
