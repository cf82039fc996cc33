"""Keeps dp Microphone on the sound server, and reports who listens to it.

The source is never removed while an application listens: the server would move the call to the raw microphone.
"""

import contextlib
import socket
import sys
from collections.abc import Callable

import anyio
from anyio import to_thread

from dp.audio.devices.server import SoundServer, SourceStatus
from dp.errors import DpError
from dp.io.desktop.virtual_cable import cable_advice
from dp.language import N_
from dp.state.devices import VIRTUAL_SOURCE_LABEL
from dp.state.events.notices import Noticed
from dp.state.events.outputs import SoundServerChanged, VirtualMicrophoneChanged
from dp.state.model import AppState
from dp.state.store import Store

RETRY_S, SETTLE_S = 0.5, 0.02
NO_SERVER = N_("neither PipeWire nor PulseAudio is running")


def find_server(on_change: Callable[[], None] = lambda: None) -> SoundServer | None:
    """Connects to PipeWire or else PulseAudio. Another thread calls `on_change` if dp Microphone may have changed."""
    if sys.platform != "linux":
        return None
    from dp.audio.devices.pipewire.server import PipeWireServer
    from dp.audio.devices.pulseaudio.server import PulseAudioServer

    return PipeWireServer.find(on_change) or PulseAudioServer.find(on_change)


def _is_wanted(state: AppState) -> bool:
    return state.preferences.virtual_microphone


class _Wakeup(contextlib.AbstractContextManager["_Wakeup"]):
    """An event that any thread can set without waiting for the loop."""

    def __init__(self) -> None:
        self._reader, self._writer = socket.socketpair()
        self._writer.setblocking(False)

    def __exit__(self, *_: object) -> None:
        self._reader.close()
        self._writer.close()

    def set(self) -> None:
        with contextlib.suppress(OSError):
            self._writer.send(b"!")

    async def wait(self) -> None:
        await anyio.wait_readable(self._reader)
        await anyio.sleep(SETTLE_S)  # Changes come in bursts.
        self._reader.recv(65536)


class VirtualMicrophone:
    def __init__(self, store: Store) -> None:
        self._store, self._problem = store, ""

    async def run(self) -> None:
        if sys.platform != "linux":
            async for wanted in self._store.watch(_is_wanted):
                if wanted:
                    self._store.dispatch(Noticed("info", cable_advice(self._store.state.status.available)))
        with _Wakeup() as wakeup:
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(self._wake_when_switched, wakeup)
                while True:
                    await self._serve_until_the_server_stops(wakeup)
                    await anyio.sleep(RETRY_S)

    async def _wake_when_switched(self, wakeup: _Wakeup) -> None:
        async for _ in self._store.watch(_is_wanted):
            wakeup.set()

    async def _serve_until_the_server_stops(self, wakeup: _Wakeup) -> None:
        if not (server := await to_thread.run_sync(find_server, wakeup.set)):
            return self._complain(NO_SERVER)
        try:
            while True:
                self._publish(server.name, await to_thread.run_sync(_settle, server, _is_wanted(self._store.state)))
                self._problem = ""
                await wakeup.wait()
        except DpError as error:
            self._publish("", SourceStatus())
            self._complain(str(error))
        finally:
            with anyio.CancelScope(shield=True):
                await to_thread.run_sync(_leave, server)

    def _publish(self, server: str, source: SourceStatus) -> None:
        state = self._store.state
        if (address := source.address if _is_wanted(state) else "") != state.status.virtual_pipe:
            self._store.dispatch(VirtualMicrophoneChanged(address))
        status = state.status
        known = status.sound_server, status.virtual_listeners, status.virtual_loop, status.virtual_muted
        if (now := (server, source.listeners, source.looped, source.muted)) != known:
            self._store.dispatch(SoundServerChanged(*now))

    def _complain(self, problem: str) -> None:
        """Reports that dp Microphone cannot be made: once until it works again, and only if it is switched on."""
        if not _is_wanted(self._store.state):
            self._problem = ""
        elif not self._problem:
            self._problem = problem
            self._store.dispatch(Noticed("error", f"Cannot make {VIRTUAL_SOURCE_LABEL}: {problem}. dp keeps trying."))


def _settle(server: SoundServer, wanted: bool) -> SourceStatus:
    source = server.status()
    if wanted and not source.address:
        server.add_source()
    elif source.address and not (wanted or source.listeners):
        server.remove_source()
    else:
        return source
    return server.status()


def _leave(server: SoundServer) -> None:
    with contextlib.closing(server), contextlib.suppress(DpError):
        _settle(server, wanted=False)
