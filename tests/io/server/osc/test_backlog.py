"""UDP that comes faster than dp handles it."""

import socket

import anyio.lowlevel
import pytest

from dp.io.server.osc.backlog import MOST_BYTES, OVERHEAD, Backlog
from tests.io.server.osc.rig import HERE, bundle, message

ONE, OTHER = (HERE, 9000), (HERE, 9001)
PANIC = message("/dp/panic/on")


def emptied(backlog):
    return [backlog.take()[0] for _ in iter(lambda: bool(backlog), False)]


def filled(arrivals):
    backlog = Backlog()
    for arrival in arrivals:
        backlog.add(*arrival)
    return backlog


def test_only_outdated_moves_give_way_to_a_panic_and_the_order_stays():
    low, middle, high = (message("/dp/track/1/fader", value) for value in (0.0, 0.5, 1.0))
    toggle = message("/dp/mute")
    arrivals = [(low, ONE), (toggle, ONE), (middle, OTHER), (toggle, ONE), (high, ONE)]
    assert emptied(filled(arrivals)) == [low, toggle, middle, toggle, high]
    assert emptied(filled([*arrivals, (PANIC, OTHER)])) == [toggle, middle, toggle, high, PANIC]


def test_a_full_backlog_has_room_for_panic_alone_and_that_has_an_end():
    many = 2 * MOST_BYTES // OVERHEAD
    kept = emptied(filled([(message("/dp/ping"), ONE)] * many + [(bundle(PANIC), ONE)]))
    assert (len(kept) < many / 2, kept[-1]) == (True, bundle(PANIC))
    assert len(emptied(filled([(PANIC, ONE)] * many))) < many


def test_a_message_that_only_mentions_panic_gets_no_room_in_a_full_backlog():
    mention = message("/dp/get", "/dp/panic")
    assert mention not in emptied(filled([(message("/dp/ping"), ONE)] * (MOST_BYTES // OVERHEAD) + [(mention, ONE)]))


@pytest.mark.anyio
async def test_a_mute_the_last_move_and_a_panic_all_outlast_a_sweep(rig):
    move = message("/dp/track/1/gain", -1.0)
    with socket.socket(type=socket.SOCK_DGRAM) as link:
        link.connect((HERE, rig.state.status.osc_port))
        for _ in range(200):
            for _ in range(50):
                link.send(move)
            await anyio.lowlevel.checkpoint()
        for packet in (message("/dp/mute/on"), message("/dp/track/1/gain", -9.0), PANIC):
            link.send(packet)
        await rig.until(lambda state: state.panic)
    assert (rig.state.input_muted, rig.state.setup.mixer.tracks[0].gain_db) == (True, -9)
