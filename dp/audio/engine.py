"""The engine process: keeps the latest snapshot playing, and reports facts and telemetry.

The monitor process and `dp receive` are this same engine, on a snapshot that listens to a ring.
"""

import contextlib
import gc
import os
import sys
import threading
import time
from typing import Any, Protocol

from attrs import evolve

from dp.audio import memory
from dp.audio.devices.system import AbsentError
from dp.audio.devices.systems import SoundSystems
from dp.audio.health import InputWatch, MonitorWatch
from dp.audio.missing_input import MissingInput
from dp.audio.planner import Hosting
from dp.audio.planner.soundboard import KeyRack
from dp.audio.session import Session
from dp.audio.stale_memory import remove_stale_memory
from dp.audio.telemetry import Probe
from dp.errors import DpError
from dp.ipc.parent import Parent, ParentGoneError
from dp.state.devices import Device
from dp.state.events.devices import DevicesListed, StreamLost, StreamOpened
from dp.state.events.notices import Noticed
from dp.state.model import Stream
from dp.state.outputs import MONITOR, RAW_SPECTRUM, SPECTRUM
from dp.state.snapshot import Snapshot, Telemetry

TELEMETRY_S, WATCHED_TELEMETRY_S, FADE_POLL_S = 0.1, 0.04, 0.004
HOTPLUG_POLL_S, HEARTBEAT_S, LONGEST_CLOSE_S = 1.0, 4, 2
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
        self._missing: MissingInput | None = None  # Set while playing on without the input device.
        self._paused_keys: KeyRack | None = None  # Passed from one session to the next.
        self._input_watch, self._monitor_watch = InputWatch(parent.send), MonitorWatch(parent.send)
        self._systems = SoundSystems(parent.wake)
        if self._systems.problem and not self._systems.devices():
            parent.send(Noticed("warning", self._systems.problem))
        self._list_devices()
        while not (snapshots := [message for message in parent.receive(None) if message]):
            self._list_devices()
        self._snapshot: Snapshot = snapshots[-1]

    def run(self) -> None:
        waited: MissingInput | None = None
        while True:
            stuck = threading.Timer(LONGEST_CLOSE_S, os._exit, [1])
            stuck.daemon = True
            try:
                self._run_session(stuck)
                waited = None
            except DpError as error:
                self._report(error)
                absent = isinstance(error, AbsentError)
                if not (waited := self._run_without_input(stuck, waited) if absent else None):
                    self._wait_to_retry(absent)
            self._systems.refresh(self._snapshot.devices)
            stuck.cancel()
            gc.collect()  # A session is a reference cycle of few objects, so its large buffers would linger.
            self._list_devices()

    @property
    def _playing(self) -> Snapshot:
        return self._missing.playable(self._snapshot) if self._missing else self._snapshot

    def _run_without_input(self, stuck: threading.Timer, waited: MissingInput | None) -> MissingInput | None:
        """Plays key sounds until the input may be back. Returns None if there are no lanes, or no output."""
        if not MissingInput.is_worth_playing(self._snapshot):
            return None
        self._missing = missing = MissingInput(self._snapshot.devices, self._systems.cards, self._parent.send, waited)
        try:
            self._run_session(stuck)
        except DpError:
            return None
        finally:
            self._missing = None
        return missing

    def _run_session(self, stuck: threading.Timer) -> None:
        self._receive(0)  # A mute may have come while the last session closed.
        hosting = Hosting(self._parent.send, self._parent.wake)
        with Session(self._playing, hosting, self._systems, self._paused_keys) as session:
            self._paused_keys = None
            try:
                self._play(session)
            except DpError as error:
                self._end_recording()
                self._report(error)
                stuck.start()  # Closing a dead driver can hang, so exit on a timer and be restarted.
            finally:
                self._paused_keys = session.planner.pause_keys()
                self._fade_out(session)

    def _play(self, session: Session) -> None:
        if not self._missing:
            self._problem, self._retry_s = "", FIRST_RETRY_S
        probe = Probe(session.core, session.planner)
        stream: Stream | None = None
        report_at = 0.0
        while True:
            before = self._snapshot
            woken = self._receive(FADE_POLL_S if session.changing else max(0, report_at - time.monotonic()))
            if not session.fits(self._playing):
                return
            if woken or session.changing:
                session.follow(self._playing)
            if self._snapshot.xrun_resets != before.xrun_resets:
                probe.reset_xruns()
            if time.monotonic() >= report_at:
                watched = SPECTRUM in self._snapshot.outputs
                report_at = time.monotonic() + (WATCHED_TELEMETRY_S if watched else TELEMETRY_S)
                new_list = self._systems.devices() if self._list_devices() else ()
                session.check()
                if self._missing:  # Without the microphone, the stream stays reported as lost.
                    if self._missing.is_over(self._snapshot, new_list, time.monotonic()):
                        return
                elif (latest := session.describe()) != stream and (session.follows_block or not stream):
                    self._parent.send(StreamOpened(stream := latest))
                self._send_telemetry(session, probe, stream)

    def _send_telemetry(self, session: Session, probe: Probe, stream: Stream | None) -> None:
        outputs, now, headphones = session.outputs, time.monotonic(), self._snapshot.monitor
        voice = outputs.analysis(SPECTRUM)
        telemetry = probe.read(
            session.latency_ms,
            session.monitor_latency_ms,
            recorded_seconds=outputs.recorded_seconds,
            spectrum_before=outputs.analysis(RAW_SPECTRUM).spectrum,
            spectrum_after=voice.spectrum,
            loudness=voice.loudness,
            chat=session.chat_level(),
            applications=session.applications.levels(),
        )
        self._parent.send(telemetry)
        self._input_watch.check(self._playing, telemetry.input, session.loops, now)
        self._monitor_watch.check(headphones.output if headphones else "", stream, outputs.is_connected(MONITOR), now)

    def _end_recording(self) -> None:
        """Drops the recordings now. The store does so too, but a device that returns first must not start new files."""
        kept = {output: at for output, at in self._snapshot.outputs.items() if not output.type.records}
        self._snapshot = evolve(self._snapshot, outputs=kept)

    def _fade_out(self, session: Session) -> None:
        session.follow(evolve(self._playing, sends={}))
        time.sleep(session.outputs.fade_s + 2 * session.describe().block / session.core.rate)

    def _wait_to_retry(self, absent: bool) -> None:
        """Waits before opening the devices again. The wait doubles each time, and ends when anything is plugged in."""
        self._paused_keys = None  # After a wait, the sounds and the queued presses would be stale.
        self._systems.release()
        self._retry_s = min(2 * self._retry_s, RAREST_RETRY_S if absent else BUSY_RETRY_S)
        devices, deadline, heartbeat_at = self._snapshot.devices, time.monotonic() + self._retry_s, 0.0
        had_lanes = bool(self._snapshot.lanes)
        while (self._snapshot.devices, bool(self._snapshot.lanes)) == (
            devices,
            had_lanes,
        ) and time.monotonic() <= deadline:
            if self._list_devices() or self._systems.cards_changed:
                self._retry_s = FIRST_RETRY_S
                return
            if time.monotonic() >= heartbeat_at:
                heartbeat_at = time.monotonic() + HEARTBEAT_S
                self._parent.send(Telemetry())
            self._receive(HOTPLUG_POLL_S)

    def _receive(self, timeout: float) -> bool:
        messages = self._parent.receive(timeout)
        self._snapshot = next(filter(None, reversed(messages)), self._snapshot)
        return bool(messages)

    def _report(self, error: DpError) -> None:
        if str(error) != self._problem:
            self._problem = str(error)
            self._parent.send(StreamLost(self._problem))
            self._input_watch.stream_lost()
            self._monitor_watch.check("", None, False, time.monotonic())

    def _list_devices(self) -> bool:
        """Reports the device list if it has changed, and returns whether it had."""
        if changed := (devices := self._systems.devices()) != self._listed:
            self._listed = devices
            self._parent.send(DevicesListed(devices))
        return changed


def main() -> None:
    memory.tune_for_audio()
    gc.freeze()
    sys.setswitchinterval(0.001)  # A thread that writes a file or a socket must not hold the GIL against a mute.
    threading.Thread(target=remove_stale_memory, daemon=True).start()
    with contextlib.suppress(ParentGoneError):
        Engine(Parent()).run()


if __name__ == "__main__":
    main()
