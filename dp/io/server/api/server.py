"""Quart on Hypercorn, under whichever event loop is running."""

import logging
import socket
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import anyio
from hypercorn.config import Config, Sockets
from quart import Quart

from dp.folders import ConfigFolder
from dp.io.controls.midi.mapper import MidiMapper
from dp.io.formats.jsontext import LARGEST_FILE
from dp.io.server.api import ports
from dp.io.server.api.middleware import LARGEST_MESSAGE, Middleware
from dp.io.server.api.relay import Relay
from dp.io.server.api.replies import answer_errors_in_json
from dp.io.server.api.routes.accounts import account_routes
from dp.io.server.api.routes.legacy import legacy_routes
from dp.io.server.api.routes.native import native_routes
from dp.io.server.api.routes.panels import panel_routes
from dp.io.server.api.routes.web import web_routes
from dp.io.server.api.websocket import WebSockets
from dp.io.server.auth import Access
from dp.io.server.panels.folder import PanelFolder
from dp.state.store import Store

RESTART_S = 1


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
    access: Access,
    midi: MidiMapper,
    listeners: list[socket.socket],
    loop: str,
    folder: ConfigFolder,
    list_devices: Callable[[], Awaitable[None]],
) -> None:
    """Serves until the process ends. It never shuts Hypercorn down, which would wait for clients that never read."""
    application, run = _stack_for(loop)
    app = application("dp.http", static_folder=None, root_path=str(Path(__file__).parent))
    app.config["MAX_CONTENT_LENGTH"] = LARGEST_FILE
    app.url_map.merge_slashes = app.url_map.redirect_defaults = False
    app.register_blueprint(legacy_routes(store, access, midi))
    panels = PanelFolder(folder.panels)
    app.register_blueprint(native_routes(store, access, folder.app_log, list_devices, panels))
    app.register_blueprint(account_routes(access))
    app.register_blueprint(panel_routes(panels, store, access))
    app.register_blueprint(web_routes())
    answer_errors_in_json(app)
    logging.getLogger("dp.http").setLevel(logging.WARNING)
    websockets, relay = WebSockets(store, access), Relay(store)

    async def host(middleware: Middleware, sockets: list[socket.socket]) -> None:
        config = _Config()
        config.listeners = sockets
        await run(middleware, config, shutdown_trigger=anyio.sleep_forever, mode="asgi")

    async def host_the_network() -> None:
        middleware = Middleware(store, access, app, websockets, relay.peers)
        while True:
            if private := ports.listen(0):
                relay.server_port = private.getsockname()[1]
                try:
                    await host(middleware, [private])
                except Exception:  # Under trio one connection's failure ends the server. It must not end dp.
                    logging.getLogger("dp.http").exception("the network's server is restarting")
            await anyio.sleep(RESTART_S)

    async with anyio.create_task_group() as tasks:
        tasks.start_soon(host, Middleware(store, access, app, websockets), listeners)
        await store.until(lambda state: state.preferences.network.enabled and not state.status.audio_only)
        tasks.start_soon(host_the_network)
        tasks.start_soon(relay.run)
