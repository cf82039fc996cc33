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
from anyio.abc import Process, TaskGroup
from attrs import evolve, frozen

from dp.app import keys_alone, terminal
from dp.app.first_run import choose_devices
from dp.app.key_sounds import serve_key_sounds
from dp.app.level_advice import advise_on_levels
from dp.app.midi import MidiService
from dp.app.mixer_inputs import keep_track_notes, keep_virtual_devices
from dp.app.noise_models import serve_models
from dp.app.signals import quit_on_signal
from dp.app.sound_check import SoundChecker
from dp.app.supervisor import EngineSupervisor, list_devices, supervise_monitor
from dp.app.virtual_microphone import VirtualMicrophone
from dp.app.window import has_display, keep_window
from dp.effects.catalogue import CATALOGUE
from dp.effects.starters import STARTERS
from dp.errors import DpError
from dp.folders import ConfigFolder
from dp.io.controls.holds import close_push_to_talk
from dp.io.controls.keyboard.service import serve_hotkeys
from dp.io.controls.midi.mapper import MidiMapper
from dp.io.desktop.alert import alert
from dp.io.desktop.autostart import follow_autostart
from dp.io.formats.applog import app_log
from dp.io.formats.atomic import write_atomically
from dp.io.formats.autosave import Autosave
from dp.io.formats.backups import back_up_before
from dp.io.formats.instance import claim_controls, own_folder
from dp.io.formats.jsontext import compact
from dp.io.formats.plugin_cache import scan_when_asked
from dp.io.formats.replay_writer import ReplayWriter
from dp.io.formats.settings import SettingsFile
from dp.io.models.installed import installed_models
from dp.io.server.api import ports
from dp.io.server.auth import Access
from dp.io.server.osc.server import serve_osc
from dp.state.event import import_every_event
from dp.state.events.devices import SelectDevices
from dp.state.events.notices import Noticed
from dp.state.events.settings import initial_state
from dp.state.model import Status
from dp.state.noise_models import ModelStatus
from dp.state.soundboard import Profile
from dp.state.store import Store


@frozen
class Options:
    folder: ConfigFolder
    devices: SelectDevices
    monitor: str | None = None
    loop: str = "asyncio"
    headless: bool = False
    keys_alone: bool = False
    profile: Profile | None = None


async def run(options: Options, engine: Process) -> NoReturn:
    folder = options.folder
    sys.setswitchinterval(0.0001)  # A thread that is saving would otherwise hold up panic for 5 ms.
    with contextlib.ExitStack() as held:
        held.enter_context(own_folder(folder))
        status = Status(
            run=os.urandom(8).hex(),
            portable=folder.portable,
            models=ModelStatus(installed_models()),
            audio_only=held.enter_context(claim_controls(folder)),
        )
        status = keys_alone.alone(status) if options.keys_alone else status
        held.callback(folder.instance_file.unlink, missing_ok=True)
        file = SettingsFile(folder.path)
        state = evolve(initial_state(CATALOGUE, file.load()), status=status, starters=STARTERS)
        store = Store(state, back_up=functools.partial(back_up_before, folder.backups))
        held.enter_context(app_log(folder.app_log, store))
        await _main(options, store, EngineSupervisor(store, engine), file, held)
    raise AssertionError("unreachable")


async def _main(
    options: Options, store: Store, engine: EngineSupervisor, file: SettingsFile, held: contextlib.ExitStack
) -> None:
    """Plays until dp quits. Audio stops first, then the files are finished. The servers end with the process."""
    journal = ReplayWriter(options.folder.replay_logs, store)
    held.enter_context(store.listening(journal.take))
    async with anyio.create_task_group() as lifelong:
        lifelong.start_soon(quit_on_signal, store)
        lifelong.start_soon(terminal.show_notices, store)
        lifelong.start_soon(terminal.show_addresses, store)
        async with _running(journal.run, Autosave(store, file).run):
            for problem in file.problems:
                store.dispatch(Noticed("error", problem))
            status = await _play(options, store, engine, lifelong)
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


async def _play(options: Options, store: Store, engine: EngineSupervisor, lifelong: TaskGroup) -> int:
    async with _running(engine.run) as tasks:
        await engine.devices_known.wait()
        try:
            _apply_command_line(options, store)
        except DpError as error:
            alert(str(error))
            return 1
        if not (store.state.status.audio_only or options.keys_alone):
            close_push_to_talk(store)
        engine.may_play.set()
        tasks.start_soon(supervise_monitor, store, engine.telemetry)
        tasks.start_soon(scan_when_asked, store, options.folder.plugin_cache)
        tasks.start_soon(terminal.show_levels, store, options.headless)
        tasks.start_soon(SoundChecker(store).run)
        tasks.start_soon(serve_models, store)
        tasks.start_soon(keep_track_notes, store)
        tasks.start_soon(advise_on_levels, store)
        if options.keys_alone:
            tasks.start_soon(keys_alone.explain_silence, store)
            if options.devices.block is None:
                tasks.start_soon(keys_alone.find_stable_block, store)
        if options.keys_alone or not store.state.status.audio_only:
            tasks.start_soon(serve_key_sounds, store)
        midi, access = MidiService(store), Access(store, options.folder)
        if store.state.status.audio_only:
            store.dispatch(Noticed("info", "Another dp has the controls, so this portable one is audio-only."))
        else:
            if not options.keys_alone:
                tasks.start_soon(VirtualMicrophone(store).run)
                tasks.start_soon(keep_virtual_devices, store)
            tasks.start_soon(midi.run)
            for watcher in (serve_hotkeys, _check_for_updates):
                tasks.start_soon(watcher, store)
            tasks.start_soon(access.run)
            tasks.start_soon(serve_osc, store, access)
        tasks.start_soon(follow_autostart, store, options.folder)
        tasks.start_soon(_start_clients, options, store, access, midi.mapper, lifelong)
        await store.until(lambda state: state.status.quitting)
    return 0


def _apply_command_line(options: Options, store: Store) -> None:
    if options.keys_alone:
        keys_alone.choose_output(store, options.devices)
    else:
        choose_devices(store, options.devices, options.monitor, has_window=not options.headless and has_display())
    if options.profile:
        keys_alone.choose_profile(store, options.profile)


def _import_server() -> ModuleType:
    """Imports the HTTP server. That takes half a second, so it is done after audio has started."""
    import_every_event()  # Otherwise the first action, which may be panic, would wait for these imports.
    return importlib.import_module("dp.io.server.api.server")


async def _check_for_updates(store: Store) -> None:
    await store.until(lambda state: bool(state.preferences.release_address))  # urllib and TLS are slow to import.
    from dp.io.desktop.updates import check_for_updates

    await check_for_updates(store)


async def _start_clients(options: Options, store: Store, access: Access, midi: MidiMapper, lifelong: TaskGroup) -> None:
    server = await anyio.to_thread.run_sync(_import_server)
    needed = not options.headless or store.state.preferences.network.enabled
    if not (listeners := ports.open_servers(store, needed)):
        return
    port = listeners[0].getsockname()[1]
    try:
        write_atomically(
            options.folder.instance_file, compact({"version": 1, "run": store.state.status.run, "port": port})
        )
    except DpError as error:
        store.dispatch(Noticed("error", f"{error} `dp ctl --config-dir` will not find this dp."))
    gc.freeze()  # Otherwise each full collection walks every imported module, and stalls the loop.
    refresh = functools.partial(list_devices, store)
    lifelong.start_soon(server.serve, store, access, midi, listeners, options.loop, options.folder, refresh)
    await keep_window(store, port, at_start=not options.headless)
