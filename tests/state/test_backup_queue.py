"""A destructive action waits for its backup, and panic does not."""

import threading

import anyio
import pytest

from dp.state.event import RefusedError, parse_action
from dp.state.store import Store
from tests.support.rack import after, fresh_state

pytestmark = pytest.mark.anyio


class Rig:
    """A store whose disk is stuck until `finish`."""

    def __init__(self):
        self.store = Store(after(fresh_state(), "set_volume", target="output", value=0.5), back_up=self._back_up)
        self.disk_moves, self.is_full, self.backups, self.done = threading.Event(), False, [], []

    def _back_up(self, state, action):
        assert self.disk_moves.wait(10)
        if self.is_full:
            raise RefusedError("the disk is full")
        self.backups.append(state.setup.output_volume)

    async def submit(self, sender, action, **params):
        self.store.submit(parse_action(action, params), "test", self.done.append, sender)
        await anyio.wait_all_tasks_blocked()

    async def finish(self, condition):
        self.disk_moves.set()
        with anyio.fail_after(10):
            while not condition():  # noqa: ASYNC110
                await anyio.sleep(0.001)

    @property
    def outcomes(self):
        return [(entry.event.type, entry.outcome) for entry in self.done]


@pytest.fixture
async def rig():
    rig = Rig()
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(rig.store.write_backups)
        await anyio.wait_all_tasks_blocked()
        await rig.submit("script", "factory_reset")
        yield rig
        rig.disk_moves.set()
        tasks.cancel_scope.cancel()


async def test_panic_from_elsewhere_does_not_wait_for_the_disk(rig):
    await rig.submit("hotkey", "panic_mute")
    assert rig.store.state.panic
    await rig.finish(lambda: len(rig.done) == 2)
    assert rig.outcomes == [("panic_mute", "applied"), ("factory_reset", "blocked")]


async def test_panic_from_the_same_sender_neither_waits_nor_overtakes(rig):
    await rig.submit("script", "toggle_mute", muted=True)
    await rig.submit("script", "panic_mute")
    assert rig.outcomes == [("factory_reset", "refused"), ("toggle_mute", "applied"), ("panic_mute", "applied")]
    await rig.finish(lambda: rig.backups)
    assert (len(rig.done), rig.store.state.setup.output_volume) == (3, 0.5)


async def test_a_senders_actions_keep_their_order(rig):
    await rig.submit("script", "set_volume", target="output", value=0.25)
    await rig.finish(lambda: len(rig.done) == 2)
    assert (rig.backups, rig.store.state.setup.output_volume) == ([0.5], 0.25)


async def test_an_edit_made_during_the_backup_is_backed_up_too(rig):
    await rig.submit("window", "set_volume", target="output", value=0.25)
    await rig.finish(lambda: len(rig.backups) == 2)
    assert (rig.backups, rig.store.state.setup.output_volume) == ([0.5, 0.25], 1)


async def test_nothing_changes_if_the_backup_fails(rig):
    rig.is_full, before = True, rig.store.state
    await rig.finish(lambda: rig.done)
    assert (rig.done[0].reason, rig.store.state) == ("the disk is full", before)
