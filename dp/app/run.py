"""One run of dp, from loading the settings to saving them."""

import contextlib
import functools
import gc
import importlib
import os
import sys
from collections.abc import AsyncIterator, Callable, Coroutine
from types import ModuleType
from typing import Any, NoReturn

import anyio
from anyio.abc import TaskGroup
from attrs import evolve, frozen

from dp.app import terminal
from dp.app.first_run import choose_devices
from dp.app.midi import MidiService
from dp.app.signals import stop_on_signal
from dp.app.supervisor import EngineSupervisor, list_devices, supervise_monitor
from dp.effects import CATALOGUE
from dp.effects.starters import STARTERS
from dp.errors import DpError
from dp.folders import ConfigFolder
from dp.io.api import ports
from dp.io.files.applog import app_log
from dp.io.files.atomic import write_atomically
from dp.io.files.autosave import Autosave
from dp.io.files.backups import back_up_before
from dp.io.files.instance import claim_controls, own_folder
from dp.io.files.plugin_cache import scan_when_asked
from dp.io.files.replay_writer import ReplayWriter
from dp.io.files.settings import SettingsFile
from dp.io.jsontext import compact
from dp.io.midi.mapper import MidiMapper
from dp.io.virtual_microphone import VirtualMicrophone
from dp.state.events.devices import SelectDevices
from dp.state.events.notices import Noticed
from dp.state.events.settings import ServersStarted, initial_state
from dp.state.model import Status
from dp.state.store import Store


@frozen
class Options:
    folder: ConfigFolder
    devices: SelectDevices
    monitor: str | None = None
    loop: str = "asyncio"
    headless: bool = False


def run(options: Options) -> NoReturn:
    folder = options.folder
    sys.setswitchinterval(0.0005)  # A thread that is saving would otherwise hold up panic for 5 ms.
    with contextlib.ExitStack() as held:
        held.enter_context(own_folder(folder))
        status = Status(
            run=os.urandom(8).hex(),
            portable=folder.portable,
            audio_only=held.enter_context(claim_controls(folder)),
        )
        held.callback(folder.instance_file.unlink, missing_ok=True)
        file = SettingsFile(folder.path)
        state = evolve(initial_state(CATALOGUE, file.load()), status=status, starters=STARTERS)
        store = Store(state, back_up=functools.partial(back_up_before, folder.backups))
        held.enter_context(app_log(folder.app_log, store))
        anyio.run(_main, options, store, file, held, backend=options.loop)
    raise AssertionError("unreachable")


async def _main(options: Options, store: Store, file: SettingsFile, held: contextlib.ExitStack) -> None:
    """Audio stops first, then the files are finished. The servers end with the process."""
    journal, stop = ReplayWriter(options.folder.replay_logs, store), anyio.Event()
    held.enter_context(store.listening(journal.take))
    async with anyio.create_task_group() as lifelong:
        lifelong.start_soon(stop_on_signal, stop)
        lifelong.start_soon(terminal.show_news, store)
        async with _running(journal.run, Autosave(store, file).run):
            for problem in file.problems:
                store.dispatch(Noticed("error", problem))
            status = await _play(options, store, lifelong, stop)
        held.close()
        os._exit(status)


@contextlib.asynccontextmanager
async def _running(*services: Callable[[], Coroutine[Any, Any, object]]) -> AsyncIterator[TaskGroup]:
    async with anyio.create_task_group() as tasks:
        for service in services:
            tasks.start_soon(service)
        try:
            yield tasks
        finally:
            tasks.cancel_scope.cancel()


async def _play(options: Options, store: Store, lifelong: TaskGroup, stop: anyio.Event) -> int:
    engine = EngineSupervisor(store)
    # The web stack takes half a second to import, which the engine spends starting.
    async with _running(engine.run, _import_server) as tasks:
        await engine.devices_known.wait()
        try:
            choose_devices(store, options.devices, options.monitor)
        except DpError as error:
            print(f"dp: {error}", file=sys.stderr, flush=True)
            return 1
        engine.may_play.set()
        tasks.start_soon(supervise_monitor, store)
        tasks.start_soon(scan_when_asked, store, options.folder.plugin_cache)
        tasks.start_soon(terminal.show_levels, store, options.headless)
        if store.state.status.audio_only:
            store.dispatch(Noticed("info", "Another dp has the controls, so this portable one is audio-only."))
        else:
            tasks.start_soon(VirtualMicrophone(store).run)
            midi = MidiService(store)
            tasks.start_soon(midi.run)
            lifelong.start_soon(_serve_api, options, store, midi.mapper)
        await stop.wait()
    return 0


async def _import_server() -> ModuleType:
    return await anyio.to_thread.run_sync(importlib.import_module, "dp.io.api.server")


async def _serve_api(options: Options, store: Store, midi: MidiMapper) -> None:
    server = await _import_server()
    wanted = ports.wanted_ports(store.state.preferences)
    listeners = ports.open_listeners(wanted)
    bound = {name: listener.getsockname()[1] for name, listener in listeners.items()}
    store.dispatch(ServersStarted(bound.get("HTTP"), bound.get("WebSocket")))
    for name, port in wanted.items():
        if bound.get(name) != port:
            instead = f"is on {bound[name]}" if name in bound else f"is off: so are the next {ports.FALLBACKS}"
            store.dispatch(Noticed("warning", f"Port {port} is taken, and the {name} server {instead}."))
    if not listeners:
        return
    if "WebSocket" in bound:
        ports.announce(bound["WebSocket"])

    run_id, instance_file = store.state.status.run, options.folder.instance_file
    with contextlib.suppress(DpError):
        write_atomically(
            instance_file,
            compact({"version": 1, "run": run_id, "port": bound.get("HTTP") or bound["WebSocket"]}),
        )
    gc.freeze()  # Otherwise each full collection walks every imported module, and stalls the loop.
    await server.serve(
        store,
        midi,
        list(listeners.values()),
        options.loop,
        options.folder.app_log,
        functools.partial(list_devices, store),
    )
