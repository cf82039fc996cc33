"""Keeps the engine and monitor processes running, and in step with the store."""

import logging
from collections.abc import Callable, Coroutine
from typing import Any

import anyio
from anyio.abc import Process
from attrs import evolve

from dp.ipc.child import ENGINE, Child, spawn
from dp.state.event import Event
from dp.state.events.devices import DevicesListed, StreamLost, StreamOpened
from dp.state.events.notices import Noticed
from dp.state.events.outputs import MonitorChanged
from dp.state.model import AppState
from dp.state.snapshot import Snapshot, Telemetry, monitor_snapshot, snapshot
from dp.state.store import Store

TIMEOUT_S = 8  # A driver may take some seconds to open.
MOST_FAILED_STARTS = 3  # After this many engine crashes at start-up, dp goes on with no list of devices.
HEALTHY_AFTER_S, LONGEST_PAUSE_S = 5, 5
HEADPHONES = "Headphones"


async def _keep_running(
    module: str,
    log: logging.Logger,
    snapshots: Callable[[Child], Coroutine[Any, Any, None]],
    take: Callable[[Event | Telemetry], None],
    first: Process | None = None,
) -> None:
    failures = 0
    while True:
        started = anyio.current_time()
        async with spawn(module, log, first) as child, anyio.create_task_group() as tasks:
            tasks.start_soon(snapshots, child)
            async for message in child.messages(TIMEOUT_S):
                take(message)
            child.kill()
            tasks.cancel_scope.cancel()
        first = None
        take(Telemetry())
        take(StreamLost("The audio process stopped. dp is starting it again."))
        failures = 0 if anyio.current_time() - started > HEALTHY_AFTER_S else failures + 1
        await anyio.sleep(min(LONGEST_PAUSE_S, max(0, failures - 3)))


async def _send_each(store: Store, select: Callable[[AppState], Snapshot | None], child: Child) -> None:
    async for latest in store.watch(select):
        if latest:
            await child.send(latest)


async def list_devices(store: Store) -> None:
    async with spawn("dp.audio.devices.lister", logging.getLogger("dp.audio")) as lister:
        async for available in lister.messages(TIMEOUT_S):
            store.dispatch(DevicesListed(available))


class CombinedTelemetry:
    """The engine's readings, with the delay and the dropouts of the monitor process."""

    def __init__(self, store: Store) -> None:
        self._store, self._engine, self._monitor = store, Telemetry(), Telemetry()

    def from_engine(self, telemetry: Telemetry) -> None:
        self._engine = telemetry
        self._report()

    def from_monitor(self, telemetry: Telemetry) -> None:
        self._monitor = telemetry
        self._report()

    def _report(self) -> None:
        combined, monitor, stream = self._engine, self._monitor, self._store.state.status.stream
        if monitor.latency_ms:
            chain_ms = 1000 * combined.chain_latency / stream.rate if stream else 0
            delay_ms = round(chain_ms + monitor.latency_ms, 1)
            combined = evolve(combined, monitor_latency_ms=delay_ms, xruns=combined.xruns + monitor.xruns)
        self._store.report(combined)


class EngineSupervisor:
    def __init__(self, store: Store, first: Process) -> None:
        self.telemetry = CombinedTelemetry(store)
        self.devices_known = anyio.Event()
        self.may_play = anyio.Event()
        self._store, self._first, self._losses = store, first, 0

    async def run(self) -> None:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(self._refresh_when_asked)
            await _keep_running(ENGINE, logging.getLogger("dp.audio"), self._send, self._take, self._first)

    async def _refresh_when_asked(self) -> None:
        async for asked in self._store.watch(lambda state: state.status.device_refreshes):
            if asked:
                await list_devices(self._store)

    async def _send(self, engine: Child) -> None:
        await self.may_play.wait()
        await _send_each(self._store, snapshot, engine)

    def _take(self, message: Event | Telemetry) -> None:
        if isinstance(message, Telemetry):
            self.telemetry.from_engine(message)
            return
        self._store.dispatch(message, "engine")
        self._losses += isinstance(message, StreamLost)
        if isinstance(message, DevicesListed) or self._losses >= MOST_FAILED_STARTS:
            self.devices_known.set()


async def supervise_monitor(store: Store, telemetry: CombinedTelemetry) -> None:
    """Runs the monitor process while the chosen headphones are ones that the engine cannot play on by itself."""

    def take(message: Event | Telemetry) -> None:
        if isinstance(message, Telemetry):
            telemetry.from_monitor(message)
        elif isinstance(message, StreamOpened):
            store.dispatch(MonitorChanged(message.stream, label=HEADPHONES), "monitor")
        elif isinstance(message, StreamLost):
            store.dispatch(MonitorChanged(problem=message.reason, label=HEADPHONES), "monitor")
        elif isinstance(message, Noticed):
            problem = message.text
            store.dispatch(Noticed(message.level, f"Headphones: {problem}"), "monitor")

    async def send(monitor: Child) -> None:
        await _send_each(store, monitor_snapshot, monitor)

    async def serve(chosen: bool) -> None:
        if chosen:
            await _keep_running("dp.audio.monitor", logging.getLogger("dp.monitor"), send, take)
        elif store.state.status.monitor or store.state.status.monitor_problem:
            take(Telemetry())
            store.dispatch(MonitorChanged(), "monitor")

    await store.follow(lambda state: monitor_snapshot(state) is not None, serve)
