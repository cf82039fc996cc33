"""The engine process: keeps the latest snapshot playing, and reports facts and telemetry.

The monitor process and `dp receive` are this same engine, on a snapshot that listens to a ring.
"""

import contextlib
import gc
import itertools
import os
import sys
import threading
import time
from typing import Any, Protocol

from attrs import evolve

from dp.audio import memory
from dp.audio.devices import hotplug
from dp.audio.devices.feedback import FeedbackWatch
from dp.audio.devices.portaudio import library as portaudio
from dp.audio.devices.system import AbsentError
from dp.audio.planner import Hosting
from dp.audio.session import Session
from dp.audio.stale_memory import remove_stale_memory
from dp.audio.telemetry import Probe
from dp.errors import DpError
from dp.ipc.parent import Parent, ParentGoneError
from dp.state.devices import Device
from dp.state.events.devices import DevicesListed, StreamLost, StreamOpened
from dp.state.events.notices import Noticed
from dp.state.mix import STEM
from dp.state.snapshot import RAW, Snapshot, Telemetry

TELEMETRY_S, FADE_POLL_S, LOOK_S, LOOKS_PER_HEARTBEAT = 0.1, 0.004, 1.0, 4
WATCHED_S, LONGEST_CLOSE_S = 0.04, 2
FIRST_RETRY_S, BUSY_RETRY_S, RAREST_RETRY_S = 0.25, 2, 30


class Master(Protocol):
    def send(self, message: object) -> None: ...
    def receive(self, timeout: float | None) -> list[Any]: ...
    def wake(self) -> None: ...


class Engine:
    def __init__(self, parent: Master) -> None:
        self._parent = parent
        self._listed: tuple[Device, ...] | None = None
        self._problem, self._retry_s = "", FIRST_RETRY_S
        self._feedback = FeedbackWatch(parent.send, parent.wake)
        self._landscape = hotplug.fingerprint()  # From just before PortAudio last looked.
        self._list_devices()
        self._snapshot: Snapshot = parent.receive(None)[-1]

    def run(self) -> None:
        while True:
            stuck = threading.Timer(LONGEST_CLOSE_S, os._exit, [1])
            stuck.daemon = True
            try:
                self._run_session(stuck)
            except DpError as error:
                self._report(error)
                self._wait_to_retry(isinstance(error, AbsentError))
            self._landscape = hotplug.fingerprint()
            portaudio.refresh()
            stuck.cancel()
            gc.collect()  # A session is a cycle of few objects and much memory, which would wait long for it.
            self._list_devices()

    def _run_session(self, stuck: threading.Timer) -> None:
        self._receive(0)  # A mute may have come while the last one closed.
        with (
            self._feedback.watching(lambda: self._snapshot),
            Session(self._feedback.made_safe(self._snapshot), Hosting(self._parent.send, self._parent.wake)) as session,
        ):
            try:
                self._play(session)
            except DpError as error:
                self._end_recording()
                self._report(error)
                stuck.start()  # Closing a dead driver can hang. A new engine is then quicker.
            finally:
                self._fade_out(session)

    def _play(self, session: Session) -> None:
        stream, self._problem, self._retry_s = session.describe(), "", FIRST_RETRY_S
        self._parent.send(StreamOpened(stream))
        probe = Probe(session.core, session.planner)
        report_at = 0.0
        while True:
            resets = self._snapshot.xrun_resets
            wait = FADE_POLL_S if session.changing else max(0, report_at - time.monotonic())
            news = self._receive(wait)
            if not session.fits(self._snapshot):
                return
            if news or session.changing:
                session.follow(self._feedback.made_safe(self._snapshot))
            if self._snapshot.xrun_resets != resets:
                probe.reset_xruns()
            if time.monotonic() >= report_at:
                report_at = time.monotonic() + (WATCHED_S if "spectrum" in self._snapshot.outlets else TELEMETRY_S)
                session.check()
                outlets = session.outlets
                spectra = {
                    "spectrum_before": outlets.spectrum(f"{RAW}spectrum"),
                    "spectrum_after": outlets.spectrum("spectrum"),
                }
                self._parent.send(probe.read(session.latency_ms, recorded_seconds=outlets.recorded_seconds, **spectra))

    def _end_recording(self) -> None:
        """The store will too, but a device that is back before it answers must not start new files."""
        kept = {name: at for name, at in self._snapshot.outlets.items() if not name.startswith(("recorder", STEM))}
        self._snapshot = evolve(self._snapshot, outlets=kept)

    def _fade_out(self, session: Session) -> None:
        session.follow(evolve(self._snapshot, sends={}))
        time.sleep(session.outlets.fade_s + 2 * session.describe().block / session.core.rate)

    def _wait_to_retry(self, absent: bool) -> None:
        """An absent device is looked for ever more rarely, and at once when anything is plugged in."""
        portaudio.release()
        self._retry_s = min(2 * self._retry_s, RAREST_RETRY_S if absent else BUSY_RETRY_S)
        devices, deadline = self._snapshot.devices, time.monotonic() + self._retry_s
        for look in itertools.count():
            if self._snapshot.devices != devices or time.monotonic() > deadline:
                return
            if look % LOOKS_PER_HEARTBEAT == 0:
                self._parent.send(Telemetry())
            self._receive(LOOK_S)
            if hotplug.fingerprint() != self._landscape:
                self._retry_s = FIRST_RETRY_S
                return

    def _receive(self, timeout: float) -> bool:
        messages = self._parent.receive(timeout)
        self._snapshot = next(filter(None, reversed(messages)), self._snapshot)
        return bool(messages)

    def _report(self, error: DpError) -> None:
        if str(error) != self._problem:
            self._problem = str(error)
            self._parent.send(StreamLost(self._problem))

    def _list_devices(self) -> None:
        try:
            devices = portaudio.list_devices()
        except DpError as error:
            devices = ()
            if self._listed is None:
                self._parent.send(Noticed("warning", str(error)))
        if devices != self._listed:
            self._listed = devices
            self._parent.send(DevicesListed(devices))


def main() -> None:
    memory.tune_for_audio()
    gc.freeze()
    sys.setswitchinterval(0.001)  # No link's thread may hold up a mute for long.
    threading.Thread(target=remove_stale_memory, daemon=True).start()
    with contextlib.suppress(ParentGoneError):
        Engine(Parent()).run()


if __name__ == "__main__":
    main()
