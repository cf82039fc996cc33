"""Holds a destructive action back while a thread writes its backup, so that the disk never delays panic."""

import logging
from collections import deque
from collections.abc import Callable, Hashable
from typing import NamedTuple

import anyio
import anyio.lowlevel
from anyio.abc import TaskGroup

from dp.language import N_
from dp.state.entry import Entry
from dp.state.event import Action, RefusedError
from dp.state.model import AppState
from dp.state.reducer import attempt

BackUp = Callable[[AppState, Action], None]  # Raises RefusedError if it fails.
MOST_WAITING = 2048  # For one sender.


class Request(NamedTuple):
    action: Action
    source: str
    done: Callable[[Entry], None]


class BackupQueue:
    """Queues a sender's later actions behind its destructive one, to keep their order. Other senders do not wait."""

    def __init__(
        self,
        tasks: TaskGroup,
        back_up: BackUp,
        state: Callable[[], AppState],
        commit: Callable[[Action, str, str], Entry],
    ) -> None:
        """`commit` takes an action, its source and a reason to refuse it, if any. It makes no backup."""
        self._tasks, self._back_up, self._state, self._commit = tasks, back_up, state, commit
        self._queues: dict[Hashable, deque[Request]] = {}
        self._one_at_a_time = anyio.CapacityLimiter(1)

    def defer(self, request: Request, sender: Hashable) -> bool:
        """Queues the request if it has to wait. If not, the caller dispatches it."""
        if queue := self._queues.get(sender):
            if not request.action.is_panic and len(queue) < MOST_WAITING:
                queue.append(request)
                return True
            # Panic must not wait, nor jump the queue, where a queued release would then lift it. So empty the queue
            # now.
            cause = "panic" if request.action.is_panic else f"{MOST_WAITING} more actions"
            while queue:
                self._finish(queue.popleft(), f"{cause} came before its backup was written. Try again")
        if not self._needs_backup(request.action):
            return False
        self._queues[sender] = queue = deque([request])
        self._tasks.start_soon(self._drain, sender, queue)
        return True

    def _needs_backup(self, action: Action) -> bool:
        return action.destructive and attempt(self._state(), action)[1] == "applied"

    def _finish(self, request: Request, backup_problem: str) -> "Entry":
        entry = self._commit(request.action, request.source, backup_problem if request.action.destructive else "")
        request.done(entry)
        return entry

    async def _drain(self, sender: Hashable, queue: deque[Request]) -> None:
        while queue:
            try:
                await self._serve_first(queue)
            except Exception:  # A fault in one action would otherwise end dp, and the sound with it.
                logging.getLogger("dp.store").exception("a queued action failed")
            await anyio.lowlevel.checkpoint()
        if self._queues.get(sender) is queue:
            del self._queues[sender]

    async def _serve_first(self, queue: deque[Request]) -> None:
        action, saved = queue[0].action, self._state()
        problem = await self._write(saved, action) if action.destructive else ""
        if not queue:  # Panic emptied the queue during the backup.
            return
        entry = self._finish(queue.popleft(), problem)
        if action.destructive and entry.outcome == "applied" and entry.before.settings != saved.settings:
            self._tasks.start_soon(self._write, entry.before, action)  # Edits were made during the first backup.

    async def _write(self, state: AppState, action: Action) -> str:
        """Writes a backup in a thread. Returns why it failed, or "" if it worked."""
        try:
            await anyio.to_thread.run_sync(self._back_up, state, action, limiter=self._one_at_a_time)
        except RefusedError as refusal:
            return str(refusal)
        except Exception:
            logging.getLogger("dp.store").exception("a backup failed")
            return N_(f"{action.type} needs a backup first, which failed. dp's log has the cause")
        return ""
