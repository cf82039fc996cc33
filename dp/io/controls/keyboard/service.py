"""Keeps a listener running for the hotkeys in the state, or for the one that is being recorded."""

import contextlib
from collections.abc import Callable
from typing import NoReturn

import anyio

from dp.io.controls.keyboard import listen
from dp.io.controls.keyboard.inbox import Inbox
from dp.io.controls.keyboard.listener import Listener
from dp.io.controls.keyboard.presses import SOURCE, Presses
from dp.io.controls.keyboard.source import DeclinedError, KeyboardError, NoDisplayError, Shortcut
from dp.language import N_
from dp.state.events.hotkeys import (
    CancelHotkeyRecording,
    HotkeyRecorded,
    HotkeyRecordingBegan,
    HotkeysFailed,
    HotkeysStarted,
)
from dp.state.events.mutes import PanicMute
from dp.state.hotkeys import Hotkey, HotkeyRecording
from dp.state.keys import MODIFIERS, parts
from dp.state.model import AppState
from dp.state.store import Store

RECORD_S = 15
FIRST_RETRY_S, LONGEST_RETRY_S = 1, 30


async def serve_hotkeys(store: Store) -> None:
    service = _Service(store)
    with store.listening(service.presses.observe):
        await store.follow(service.wanted, service.serve)


def _shortcut(hotkey: Hotkey) -> Shortcut:
    words = [hotkey.action.replace("_", " ").capitalize(), *(f"{key}={value}" for key, value in hotkey.params.items())]
    return Shortcut(hotkey.keys, hotkey.hold, " ".join(words) + " (while held)" * hotkey.hold)


def _raise(error: KeyboardError) -> NoReturn:
    raise error


class _Service:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.presses = Presses(store)
        self._hotkeys: tuple[Hotkey, ...] = ()
        self._shortcuts: frozenset[Shortcut] = frozenset()
        self._retry_s = FIRST_RETRY_S

    def wanted(self, state: AppState) -> HotkeyRecording | frozenset[Shortcut]:
        """Returns the hotkeys to listen for, as a set, so that reordering restarts nothing.

        It is cached, since it runs after every event.
        """
        if (hotkeys := state.setup.controls.hotkeys) is not self._hotkeys:
            first = {hotkey.keys: hotkey for hotkey in reversed(hotkeys)}  # A file may bind the same keys twice.
            usable = (hotkey for keys, hotkey in first.items() if parts(keys)[0].issubset(MODIFIERS))
            self._hotkeys, self._shortcuts = hotkeys, frozenset(map(_shortcut, usable))
        return state.status.hotkeys.recording or self._shortcuts

    async def serve(self, wanted: HotkeyRecording | frozenset[Shortcut]) -> None:
        if isinstance(wanted, HotkeyRecording):
            await self._record(wanted)
        elif wanted:
            await self._keep_listening(sorted(wanted))
        else:
            self._started(set(), set())

    async def _listen(self, start: Callable[[Inbox], Listener]) -> NoReturn:
        with contextlib.closing(Inbox()) as inbox:
            listener = start(inbox)
            try:
                await inbox.run()
            finally:
                self.presses.abandon()
                with anyio.CancelScope(shield=True):
                    await anyio.to_thread.run_sync(listener.close)

    async def _keep_listening(self, shortcuts: list[Shortcut]) -> None:
        def start(inbox: Inbox) -> Listener:
            send = inbox.sender
            return listen.hotkeys(shortcuts, send(self.presses.handle), send(self._started), send(_raise))

        while True:
            try:
                await self._listen(start)
            except KeyboardError as error:
                if str(error) != self._store.state.status.hotkeys.problem:
                    self._store.dispatch(HotkeysFailed(str(error), quiet=isinstance(error, NoDisplayError)))
                if isinstance(error, NoDisplayError | DeclinedError):
                    return
            await anyio.sleep(self._retry_s)
            self._retry_s = min(self._retry_s * 2, LONGEST_RETRY_S)

    def _started(self, active: set[str], taken: set[str]) -> None:
        self._retry_s = FIRST_RETRY_S
        self._store.dispatch(HotkeysStarted(tuple(sorted(active)), tuple(sorted(taken))))

    async def _record(self, recording: HotkeyRecording) -> None:
        def start(inbox: Inbox) -> Listener:
            began = inbox.sender(lambda: self._store.dispatch(HotkeyRecordingBegan()))
            return listen.record(recording.hold, inbox.sender(self._recorded), began, inbox.sender(_raise))

        problem = N_(f"no combination was pressed within {RECORD_S} s.")
        try:
            with anyio.move_on_after(RECORD_S):
                await self._listen(start)
        except KeyboardError as error:
            problem = f"{error} bind_hotkey takes keys by name."
        if self._store.state.status.hotkeys.recording == recording:
            self._store.dispatch(HotkeyRecorded(problem=problem))

    def _recorded(self, keys: str) -> None:
        state = self._store.state
        if not (recording := state.status.hotkeys.recording):
            return
        self._store.dispatch(CancelHotkeyRecording() if keys == "escape" else HotkeyRecorded(keys), SOURCE)
        others = (hotkey for row, hotkey in enumerate(state.setup.controls.hotkeys) if row != recording.index)
        if any(hotkey.keys == keys and hotkey.action == PanicMute.type for hotkey in others):
            # The panic key mutes even while keys are being recorded.
            self._store.dispatch(PanicMute(muted=True), SOURCE)
