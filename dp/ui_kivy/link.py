"""The window's connection to dp. Nothing here blocks the drawing thread."""

import contextlib
import functools
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from kivy.clock import Clock

from dp.client import Client
from dp.errors import DpError
from dp.state.event import ACTIONS
from dp.state.model import AppState
from dp.state.snapshot import Telemetry
from dp.ui_kivy import following

T = TypeVar("T")
RECONNECT_S = 0.5


class Link:
    def __init__(
        self,
        client: Client,
        state: AppState,
        on_state: Callable[[], None],
        on_telemetry: Callable[[], None],
        on_error: Callable[[str], None],
    ) -> None:
        self.client, self.state, self.telemetry = client, state, Telemetry()
        self.watching = threading.Event()
        self._on_error = on_error
        self._state_changed = Clock.create_trigger(lambda _: on_state(), release_ref=False)
        self._telemetry_changed = Clock.create_trigger(lambda _: on_telemetry(), release_ref=False)
        self._in_order, self._urgent = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        self._moves: dict[object, dict[str, Any]] = {}
        self._watched_effect = 0
        self._telemetry_thread: threading.Thread
        threading.Thread(target=self._keep, args=[self._follow_state], daemon=True).start()
        self._start_telemetry()

    def watch(self, effect_id: int) -> None:
        """Asks for telemetry of the sound just before and after one effect. An id of 0 stops that."""
        if effect_id != self._watched_effect:
            self._watched_effect = effect_id
            self._start_telemetry()

    def act(self, action: str, /, **params: Any) -> None:
        lane = self._urgent if ACTIONS[action].is_panic else self._in_order
        lane.submit(self._attempt, lambda: self.client.act(action, **params), None)

    def move(self, action: str, key: str, value: object, /, **params: Any) -> None:
        """Sends a fader's position. If several are waiting, only the latest is sent."""
        control = (action, key, *params.items())
        self._moves[control] = {**params, key: value}
        self.call(lambda: (latest := self._moves.pop(control, None)) and self.client.act(action, **latest))

    def call(self, work: Callable[[], T], then: Callable[[T], object] | None = None) -> None:
        """`work` runs in the background, and `then` on the drawing thread."""
        self._in_order.submit(self._attempt, work, then)

    def _attempt(self, work: Callable[[], T], then: Callable[[T], object] | None) -> None:
        try:
            result = work()
        except (DpError, OSError) as error:
            reason = str(error)
            Clock.schedule_once(lambda _: self._on_error(reason))
        else:
            if then:
                Clock.schedule_once(lambda _: then(result))

    def _start_telemetry(self) -> None:
        """Starts a new telemetry thread. The old one exits at its next message, which the new connection triggers."""

        def is_latest() -> bool:
            return threading.current_thread() is self._telemetry_thread

        follow = functools.partial(self._follow_telemetry, is_latest)
        self._telemetry_thread = threading.Thread(target=self._keep, args=[follow, is_latest], daemon=True)
        self._telemetry_thread.start()

    @staticmethod
    def _keep(follow: Callable[[], None], wanted: Callable[[], bool] = lambda: True) -> None:
        while wanted():
            with contextlib.suppress(DpError):
                follow()
            time.sleep(RECONNECT_S)

    def _follow_state(self) -> None:
        for state in following.states(self.client):
            self.state = state
            self._state_changed()

    def _follow_telemetry(self, is_latest: Callable[[], bool]) -> None:
        """Receives telemetry only while the window is shown, so the engine computes no spectrum for a hidden one."""
        self.watching.wait()
        reports = following.telemetry(self.client, self._watched_effect, lambda: is_latest() and self.watching.is_set())
        with contextlib.closing(reports):
            for telemetry in reports:
                self.telemetry = telemetry
                self._telemetry_changed()
