"""In virtual time, with no sockets."""

import anyio
import pytest
from anyio.streams.stapled import StapledObjectStream
from trio.testing import MockClock

from dp.io.server.auth.changes import SetAnonymous
from dp.io.server.osc import tcp, udp
from dp.io.server.rate_limit import BURST
from tests.io.server.auth.table import REMOTE
from tests.io.server.osc.rig import HERE, PORT, Rig, bundle, message, messages_in

pytestmark = pytest.mark.anyio
LOCAL, FAR = (HERE, 9000), (REMOTE, 9000)


@pytest.fixture
def anyio_backend():
    return "trio", {"clock": MockClock(autojump_threshold=0)}


@pytest.fixture
async def bench(tmp_path):
    rig = Rig(tmp_path, network=True)
    rig.sent = []
    rig.heard = lambda: [heard for packet, _ in rig.sent for heard in messages_in(packet)]
    async with anyio.create_task_group() as rig.tasks:
        rig.udp = udp.UdpServer(rig.store, rig.access, rig.tasks, PORT, lambda *sent: rig.sent.append(sent))
        yield rig
        rig.tasks.cancel_scope.cancel()


async def test_a_stranger_is_sent_little_even_with_anonymous_access(bench):
    await bench.access.accounts.change(SetAnonymous("operators"))
    packets = [message("/dp/state"), message("/dp/subscribe"), message("/"), bundle(*[message("/a")] * 200)]
    for packet in packets:
        bench.sent.clear()
        bench.udp.receive(packet, FAR)
        await anyio.sleep(1)
        assert sum(len(answer) for answer, _ in bench.sent) <= 3 * len(packet)
        assert {heard[0] for heard in bench.heard()} <= {"/dp/rejected"}
    bench.sent.clear()
    for port in range(2000, 4000):
        bench.udp.receive(message("/dp/ping"), (REMOTE, port))
    assert 0 < sum(len(answer) for answer, _ in bench.sent) <= udp.UNAUTHENTICATED_BYTES_PER_S
    bench.udp.receive(message("/dp/mute", 1), FAR)
    assert bench.state.input_muted


async def test_answers_and_other_protocols_are_not_answered(bench):
    for packet in (b"hello", message("/dp/rejected", -1, 400, "", "no"), message("/dp/pong")):
        bench.udp.receive(packet, LOCAL)
    bench.udp.receive(message("/dp/ping"), (HERE, PORT))
    assert bench.sent == []


async def test_silence_ends_a_subscription_and_then_a_login(bench):
    await bench.add_account("operators")
    bench.tasks.start_soon(bench.udp.expire_idle_peers)
    bench.udp.receive(message("/dp/auth", bench.access.accounts.issue("operators", REMOTE)), FAR)
    bench.udp.receive(message("/dp/subscribe", 9001), FAR)
    await anyio.sleep(udp.SUBSCRIPTION_S - 1)
    bench.udp.receive(message("/dp/ping"), FAR)
    await anyio.sleep(udp.SUBSCRIPTION_S - 1)
    assert bench.heard()[-1] == ("/dp/pong",)
    await anyio.sleep(2 * udp.SWEEP_S)
    bench.udp.receive(message("/dp/mute", 1), FAR)
    await anyio.sleep(udp.SESSION_S + 2 * udp.SWEEP_S)
    assert bench.heard()[-1][2:4] == (408, "/dp/subscribe")
    assert {address for _, address in bench.sent} == {(REMOTE, 9001)}
    bench.udp.receive(message("/dp/mute", 0), FAR)
    assert (bench.heard()[-1][2], bench.state.input_muted) == (401, True)


async def test_subscribers_are_counted_by_where_they_listen(bench):
    for port in range(2000, 2040):
        bench.udp.receive(message("/dp/subscribe", 9001), (HERE, port))
    await anyio.sleep(1)
    assert bench.heard().count(("/dp/track/2/name", "Main")) == 1
    for port in range(3000, 3000 + udp.MOST_SUBSCRIBERS):
        bench.udp.receive(message("/dp/subscribe"), (HERE, port))
    assert [heard[2] for heard in bench.heard() if heard[0] == "/dp/rejected"] == [503]


async def test_panic_gets_through_a_flood(bench):
    for _ in range(BURST // 200):
        bench.udp.receive(bundle(*[message("/dp/slot/a", 0)] * 200), LOCAL)
    bench.udp.receive(message("/dp/mute", 1), LOCAL)
    bench.udp.receive(message("/dp/panic", 1), LOCAL)
    assert bench.heard()[-1][2:4] == (429, "/dp/mute")
    assert bench.state.panic
    assert not bench.state.input_muted
    bench.udp.receive(message("/dp/panic/off"), LOCAL)
    bench.udp.receive(bundle(*[message("/dp/track/1/gain", -6.0)] * 20, message("/dp/panic/on")), LOCAL)
    assert (bool(bench.state.panic), bench.state.setup.mixer.tracks[0].gain_db) == (True, 0)


@pytest.mark.parametrize(("host", "patience"), [(HERE, tcp.UNREAD_TIMEOUT_S), (REMOTE, tcp.LOGIN_TIMEOUT_S)])
async def test_a_connection_that_never_reads_or_never_logs_in_is_dropped(bench, host, patience):
    to_dp, from_client = anyio.create_memory_object_stream(10)
    to_client, unread = anyio.create_memory_object_stream(0 if host == HERE else 10)
    with to_dp, unread:
        for packet in (message("/dp/subscribe"), message("/dp/ping"), message("/dp/panic", 1)):
            to_dp.send_nowait(len(packet).to_bytes(4) + packet)
        start = anyio.current_time()
        server = tcp.TcpServer(bench.store, bench.access, bench.tasks)
        await server.attend(StapledObjectStream(to_client, from_client), host)
    assert anyio.current_time() - start == pytest.approx(patience)
    assert bool(bench.state.panic) == (host == HERE)
