import anyio
import pytest

from dp.state.event import RefusedError, parse_action
from dp.state.events.levels import SetVolume
from dp.state.events.mutes import InputMuteToggle
from dp.state.events.slots import ClearPresets
from dp.state.snapshot import Telemetry
from dp.state.store import LOG_LENGTH, Store
from tests.support.rack import fresh_state


@pytest.mark.anyio
async def test_a_subscriber_sees_only_changes_and_only_the_latest():
    store, seen = Store(fresh_state()), []

    async def subscribe():
        async for volume in store.watch(lambda state: state.setup.output_volume):
            seen.append(volume)

    async with anyio.create_task_group() as tasks:
        tasks.start_soon(subscribe)
        for burst in ([], [InputMuteToggle()], [SetVolume("output", 0.2), SetVolume("output", 0.3)]):
            for event in burst:
                store.dispatch(event)
            await anyio.wait_all_tasks_blocked()
        tasks.cancel_scope.cancel()
    assert seen == [1, 0.3]


def test_the_log_is_bounded_and_says_when_it_no_longer_reaches():
    store = Store(fresh_state(), clock=lambda: 7.0)
    for _ in range(LOG_LENGTH + 10):
        store.dispatch(InputMuteToggle(), "test")
    assert [(e.seq, e.source, e.event.at) for e in store.since(store.seq - 2)] == [
        (store.seq - 1, "test", 7),
        (store.seq, "test", 7),
    ]
    assert len(store.since(10)) == LOG_LENGTH
    assert store.since(9) is None
    assert store.since(store.seq + 1) is None


def test_telemetry_stays_out_of_the_log():
    store = Store(fresh_state())
    store.report(Telemetry(xruns=3))
    assert (store.telemetry.xruns, store.seq) == (3, 0)


def test_a_destructive_action_needs_its_backup():
    def fail(state, action):
        raise RefusedError("the disk is full")

    store = Store(fresh_state(), back_up=fail)
    assert store.dispatch(ClearPresets()).reason == "the disk is full"
    assert store.state == fresh_state()


def test_events_are_equal_only_if_their_kind_and_every_field_are():
    events = [parse_action(name, {"index": index}) for name in ("remove_effect", "retry_plugin") for index in (0, 0, 1)]
    assert [events.index(event) for event in events] == [0, 0, 2, 3, 3, 5]
