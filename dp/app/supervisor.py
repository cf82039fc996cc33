"""Keeps the engine process running and in step with the store."""

import logging

import anyio

from dp.app.child import Child, spawn
from dp.state.event import Event
from dp.state.events.devices import DevicesListed, StreamLost
from dp.state.snapshot import Telemetry, snapshot
from dp.state.store import Store

PATIENCE_S = 8  # A driver may take some seconds to open.
HEALTHY_AFTER_S, LONGEST_PAUSE_S = 5, 5

log = logging.getLogger("dp.audio")


class EngineSupervisor:
    def __init__(self, store: Store) -> None:
        self.devices_known = anyio.Event()
        self.may_play = anyio.Event()
        self._store = store

    async def run(self) -> None:
        failures = 0
        while True:
            started = anyio.current_time()
            async with spawn("dp.audio.engine", log) as engine, anyio.create_task_group() as tasks:
                tasks.start_soon(self._send_snapshots, engine)
                async for message in engine.messages(PATIENCE_S):
                    self._take(message)
                engine.kill()
                tasks.cancel_scope.cancel()
            self._take(Telemetry())
            self._take(StreamLost("The audio engine stopped. dp is starting it again."))
            self.devices_known.set()
            failures = 0 if anyio.current_time() - started > HEALTHY_AFTER_S else failures + 1
            await anyio.sleep(min(LONGEST_PAUSE_S, max(0, failures - 3)))

    async def _send_snapshots(self, engine: Child) -> None:
        await self.may_play.wait()
        async for latest in self._store.watch(snapshot):
            await engine.send(latest)

    def _take(self, message: Event | Telemetry) -> None:
        if isinstance(message, Telemetry):
            self._store.report(message)
            return
        self._store.dispatch(message, "engine")
        if isinstance(message, DevicesListed):
            self.devices_known.set()
