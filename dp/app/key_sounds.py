"""Key sounds in the control process: the keyboard's process, and presses from everywhere else."""

import logging
from collections import defaultdict

import anyio

from dp.ipc import shared_memory
from dp.ipc.child import Child, spawn
from dp.language import N_
from dp.state.events.presses import KeysListening, LaneKeyed, PressLane, presses_in
from dp.state.model import AppState
from dp.state.snapshot import press_queue
from dp.state.soundboard import lane_id
from dp.state.store import Entry, Store

TIMEOUT_S, FIRST_RETRY_S, RAREST_RETRY_S = 15, 0.5, 120
LONGEST_HOLD_S = 60  # A browser that closes mid-press never sends the release.


async def serve_key_sounds(store: Store) -> None:
    # _Service's imports are slow, so it is not made until key sounds are on.
    await store.until(lambda state: state.plays_keys)
    await _Service(store).run()


def _lanes_by_key(state: AppState) -> dict[str, list[tuple[int, str]]]:
    by_key = defaultdict(list)
    for lane in state.setup.profiles.active.lanes if state.plays_keys else ():
        if lane.key:
            by_key[lane.key].append((lane_id(lane.name), lane.name))
    return dict(by_key)


def _needs(state: AppState) -> tuple[bool, bool]:
    """Whether key sounds are on, and whether they need the keyboard."""
    return state.plays_keys, state.plays_keys and any(lane.key for lane in state.setup.profiles.active.lanes)


class _Service:
    def __init__(self, store: Store) -> None:
        from dp.audio.soundboard.queue import CONTROL, PressQueue

        self._store, self._name = store, press_queue(store.state)
        self._queue, self._writer = PressQueue(self._name), CONTROL
        self._held: dict[str, float] = {}  # The deadline for releasing each lane that a PressLane holds down.

    async def run(self) -> None:
        try:
            with self._store.listening(self._pass_on):
                async with anyio.create_task_group() as tasks:
                    tasks.start_soon(self._store.follow, lambda _: min(self._held.values(), default=0), self._expire)
                    await self._store.follow(_needs, self._keep_listening)
        finally:
            shared_memory.remove(self._name)

    def _pass_on(self, entry: Entry) -> None:
        """Queues an action's presses inside dispatch, ahead of slower subscribers.

        The keyboard process queues its own.
        """
        if entry.outcome != "applied" or isinstance(entry.event, LaneKeyed):
            return
        for press in presses_in(entry.event, entry.after):
            self._queue.push(self._writer, *press)
        if isinstance(entry.event, PressLane):
            self._held.pop(entry.event.lane, None)
            if entry.event.down:
                self._held[entry.event.lane] = anyio.current_time() + LONGEST_HOLD_S

    async def _expire(self, deadline: float) -> None:
        if deadline:
            await anyio.sleep_until(deadline)
            for lane in [lane for lane, due in self._held.items() if due <= deadline]:
                del self._held[lane]
                self._store.dispatch(PressLane(lane, down=False))

    async def _keep_listening(self, needs: tuple[bool, bool]) -> None:
        playing, has_keys = needs
        if not playing:
            self._let_go()
        self._report(False, "")
        pause = FIRST_RETRY_S
        while has_keys:
            problem = await self._listen()
            pause = FIRST_RETRY_S if self._store.state.status.keys.listening else min(4 * pause, RAREST_RETRY_S)
            self._report(False, problem)
            await anyio.sleep(pause)

    async def _send_lanes(self, child: Child) -> None:
        async for by_key in self._store.watch(_lanes_by_key):
            await child.send((self._name, by_key))

    async def _listen(self) -> str:
        """Runs the keyboard's process and dispatches its presses. Returns why the process ended."""
        problem = N_("The keyboard's process stopped.")
        async with (
            spawn("dp.io.controls.keyboard.lanes", logging.getLogger("dp.keys")) as child,
            anyio.create_task_group() as tasks,
        ):
            tasks.start_soon(self._send_lanes, child)
            async for message in child.messages(TIMEOUT_S):
                if message is True:
                    self._report(True, "")
                elif isinstance(message, tuple):
                    self._store.dispatch(LaneKeyed(*message), "keyboard")
                else:
                    problem = message
                    break
            tasks.cancel_scope.cancel()
        return problem

    def _let_go(self) -> None:
        for lane in self._store.state.status.keys.down:
            self._store.dispatch(PressLane(lane, down=False))

    def _report(self, listening: bool, problem: str) -> None:
        status = self._store.state.status.keys
        if status.listening and not listening:
            self._let_go()  # The keyboard process has ended, so no release will arrive.
        if (listening, problem) != (status.listening, status.problem):
            self._store.dispatch(KeysListening(listening, problem), "keyboard")
