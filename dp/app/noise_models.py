"""Keeps the state's list of models true, downloads one when asked, and watches DeepFilterNet3's speed."""

import functools
import logging
from collections import deque

import anyio

from dp.effects.noise_removal import DEEP_FILTER
from dp.io.models.installed import LONGEST_DOWNLOAD_S, file_stamps, installed_models
from dp.ipc.child import spawn
from dp.language import N_
from dp.state.events.noise_models import ModelDownloadEnded, ModelDownloadMoved, ModelsFound, ModelSpeedJudged
from dp.state.model import Stream
from dp.state.noise_models import ModelName
from dp.state.snapshot import Telemetry
from dp.state.store import Store

# The model is too slow if BAD_CHECKS of the last CHECKS_KEPT checks fail. One stall, as when a game loads, is not
# enough.
CHECK_S, CHECKS_KEPT, BAD_CHECKS = 1, 10, 4
# The model's share of a callback's period. Above STRAINED it is blamed for dropouts, and above OVERLOADED it fails the
# check even without any.
STRAINED, OVERLOADED = 0.5, 0.9


class SpeedJudge:
    """Decides whether DeepFilterNet3 is too slow. A verdict stands until the stream or the model's settings change."""

    def __init__(self) -> None:
        self._checks = deque[bool](maxlen=CHECKS_KEPT)
        self._judged: object = None
        self._xruns, self._too_slow = 0, False

    def look(self, stream: Stream | None, telemetry: Telemetry) -> bool:
        playing = {id: readings for id, readings in telemetry.effects.items() if readings.get("model") == DEEP_FILTER}
        if (situation := (stream, {id: readings["latency"] for id, readings in playing.items()})) != self._judged:
            self._judged, self._too_slow = situation, False
            self._checks.clear()
        loads = [readings["load"] for readings in playing.values()]
        dropouts, self._xruns = telemetry.xruns > self._xruns, telemetry.xruns
        # Some drivers never report a dropout, so the load alone must be able to decide.
        self._checks.append(max(loads, default=0) > OVERLOADED or (dropouts and sum(loads) > STRAINED))
        self._too_slow |= sum(self._checks) >= BAD_CHECKS
        return self._too_slow


async def _report_installed(store: Store) -> None:
    if (installed := await anyio.to_thread.run_sync(installed_models)) != store.state.status.models.installed:
        store.dispatch(ModelsFound(installed))


async def _download(store: Store, name: ModelName | None) -> None:
    if not name:
        return
    problem = N_("The model's download was interrupted. Try again.")
    async with spawn("dp.io.models.downloader", logging.getLogger("dp.app")) as downloader:
        await downloader.send(name)
        async for message in downloader.messages(LONGEST_DOWNLOAD_S):
            if isinstance(message, str):
                problem = message
            else:
                store.dispatch(ModelDownloadMoved(message))
    await _report_installed(store)
    store.dispatch(ModelDownloadEnded(problem))


async def serve_models(store: Store) -> None:
    judge, seen = SpeedJudge(), None
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(store.follow, lambda s: s.status.models.downloading, functools.partial(_download, store))
        while True:
            await anyio.sleep(CHECK_S)
            # `dp model` changes the files under a running dp. The state is compared too, since a download and a
            # removal between two checks leave the stamps as they were.
            if (latest := (file_stamps(), store.state.status.models.installed)) != seen:
                seen = latest
                await _report_installed(store)
            too_slow = judge.look(store.state.status.stream, store.telemetry)
            if too_slow != store.state.status.models.too_slow:
                store.dispatch(ModelSpeedJudged(too_slow))
