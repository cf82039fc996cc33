"""One run of dp, from loading the settings to saving them."""

import contextlib
import functools
import gc
import importlib
import os
import signal
import sys
import threading
from types import ModuleType

import anyio
from attrs import evolve, frozen

from dp.app import terminal
from dp.app.first_run import choose_devices
from dp.app.supervisor import EngineSupervisor
from dp.effects import CATALOGUE
from dp.errors import DpError
from dp.folders import ConfigFolder
from dp.io.api import ports
from dp.io.files.applog import app_log
from dp.io.files.atomic import write_atomically
from dp.io.files.autosave import Autosave
from dp.io.files.backups import back_up_before
from dp.io.files.instance import claim_controls, own_folder
from dp.io.files.replay_writer import ReplayWriter
from dp.io.files.settings import SettingsFile
from dp.io.jsontext import compact
from dp.io.midi.mapper import MidiMapper
from dp.state.events.devices import SelectDevices
from dp.state.events.notices import Noticed
from dp.state.events.settings import ServersStarted, initial_state
from dp.state.model import Status
from dp.state.store import Store

LONGEST_GOODBYE_S = 4


@frozen
class Options:
    folder: ConfigFolder
    devices: SelectDevices
    loop: str = "asyncio"
    headless: bool = False


def run(options: Options) -> None:
    folder = options.folder
    with own_folder(folder), claim_controls(folder) as audio_only:
        file = SettingsFile(folder.path)
        status = Status(portable=folder.portable, audio_only=audio_only)
        state = evolve(initial_state(CATALOGUE, file.load()), status=status)
        store = Store(state, back_up=functools.partial(back_up_before, folder.backups))
        with app_log(folder.app_log, store), contextlib.suppress(KeyboardInterrupt):
            problem = anyio.run(_main, options, store, file, backend=options.loop)
            if problem:
                raise problem


async def _main(options: Options, store: Store, file: SettingsFile) -> DpError | None:
    journal, engine = ReplayWriter(options.folder.replay_logs, store), EngineSupervisor(store)
    with store.listening(journal.take):
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(_stop_on_signal, tasks.cancel_scope)
            for service in (engine.run, journal.run, Autosave(store, file).run):
                tasks.start_soon(service)
            tasks.start_soon(terminal.show_news, store)
            for problem in file.problems:
                store.dispatch(Noticed("error", problem))
            # The web stack takes half a second to import, which the engine spends starting.
            tasks.start_soon(_import_server)

            await engine.devices_known.wait()
            try:
                choose_devices(store, options.devices)
            except DpError as error:
                tasks.cancel_scope.cancel()
                return error
            engine.may_play.set()
            tasks.start_soon(terminal.show_levels, store, options.headless)
            if store.state.status.audio_only:
                store.dispatch(
                    Noticed("info", "Another dp has the controls, so this portable one is audio-only.")
                )
            else:
                await _serve_api(options, store)
    return None


async def _import_server() -> ModuleType:
    return await anyio.to_thread.run_sync(importlib.import_module, "dp.io.api.server")


async def _serve_api(options: Options, store: Store) -> None:
    server = await _import_server()
    wanted = ports.wanted_ports(store.state.preferences)
    listeners = ports.open_listeners(wanted)
    bound = {name: listener.getsockname()[1] for name, listener in listeners.items()}
    store.dispatch(ServersStarted(bound.get("HTTP"), bound.get("WebSocket")))
    for name, port in wanted.items():
        if bound.get(name) != port:
            instead = (
                f"is on {bound[name]}" if name in bound else f"is off: so are the next {ports.FALLBACKS}"
            )
            store.dispatch(Noticed("warning", f"Port {port} is taken, and the {name} server {instead}."))
    if not listeners:
        return
    if "WebSocket" in bound:
        ports.announce(bound["WebSocket"])

    run_id, instance_file = os.urandom(8).hex(), options.folder.instance_file
    with contextlib.suppress(DpError):
        write_atomically(
            instance_file,
            compact({"version": 1, "run": run_id, "port": bound.get("HTTP") or bound["WebSocket"]}),
        )
    gc.freeze()  # Otherwise each full collection walks every imported module, and stalls the loop.
    try:
        await server.serve(
            store, MidiMapper(store), list(listeners.values()), options.loop, run_id, options.folder.app_log
        )
    finally:
        instance_file.unlink(missing_ok=True)


async def _stop_on_signal(scope: anyio.CancelScope) -> None:
    if sys.platform == "win32":
        return  # Ctrl-C arrives there as KeyboardInterrupt.
    with anyio.open_signal_receiver(signal.SIGINT, signal.SIGTERM, signal.SIGHUP) as signals:
        async for _ in signals:
            # Settings are saved within moments. Nothing that hangs after that may keep dp alive.
            deadline = threading.Timer(LONGEST_GOODBYE_S, os._exit, [1])
            deadline.daemon = True
            deadline.start()
            scope.cancel()
