"""Quart on Hypercorn, under whichever event loop is running."""

import logging
import socket
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import anyio
from hypercorn.config import Config, Sockets
from quart import Quart

from dp.io.api.gate import LARGEST_MESSAGE, Gate
from dp.io.api.legacy_http import legacy_routes
from dp.io.api.native_http import native_routes
from dp.io.api.replies import answer_errors_in_json
from dp.io.api.websocket import WebSockets
from dp.io.jsontext import LARGEST_FILE
from dp.io.midi.mapper import MidiMapper
from dp.state.store import Store


class _Config(Config):
    websocket_max_message_size = LARGEST_MESSAGE
    include_server_header = False
    errorlog = logging.getLogger("dp.http")
    listeners: list[socket.socket]

    def create_sockets(self) -> Sockets:
        return Sockets([], self.listeners, [])


def _stack_for(loop: str) -> tuple[type[Quart], Callable[..., Awaitable[Any]]]:
    if loop == "trio":
        import hypercorn.trio
        from quart_trio import QuartTrio

        return QuartTrio, hypercorn.trio.serve
    import hypercorn.asyncio

    return Quart, hypercorn.asyncio.serve


async def serve(
    store: Store,
    midi: MidiMapper,
    listeners: list[socket.socket],
    loop: str,
    app_log: Path,
    list_devices: Callable[[], Awaitable[None]],
) -> None:
    """Serves until the process ends. Hypercorn's own shutdown waits for clients that never read."""
    application, run = _stack_for(loop)
    app = application("dp.http", static_folder=None, root_path=str(Path(__file__).parent))
    app.config["MAX_CONTENT_LENGTH"] = LARGEST_FILE
    app.url_map.merge_slashes = app.url_map.redirect_defaults = False
    app.register_blueprint(legacy_routes(store, midi))
    app.register_blueprint(native_routes(store, app_log, list_devices))
    answer_errors_in_json(app)
    config = _Config()
    logging.getLogger("dp.http").setLevel(logging.WARNING)
    config.listeners = listeners
    gate = Gate(store, app, WebSockets(store))
    await run(gate, config, shutdown_trigger=anyio.sleep_forever, mode="asgi")
