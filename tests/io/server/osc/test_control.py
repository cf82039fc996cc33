import json
import random
import socket

import anyio
import pytest
from pythonosc import slip

from dp.io.server.osc import tcp
from dp.io.server.osc.addresses import rack_values, track_values
from dp.io.server.osc.session import SUBSCRIPTIONS, USAGE
from dp.state.snapshot import Telemetry, TrackReading
from tests.io.server.osc.rig import HERE, PORT, TRANSPORTS, bundle, message

pytestmark = pytest.mark.anyio


async def test_a_number_may_be_sent_as_text(rig):
    client = await rig.connect(TRANSPORTS[0])
    sent = [("/dp/output/volume", "0.5"), ("/dp/mute", "1"), ("/dp/slot", " 2"), ("/dp/action/next_preset", "1")]
    assert [await client.status(*each) for each in sent] == [200] * 4
    state = rig.store.state
    assert (state.setup.output_volume, state.input_muted, state.setup.active_slot) == (0.5, True, 3)
    assert [await client.status("/dp/mute", text) for text in ("nan", "", "off", "0_0")] == [400] * 4


@pytest.mark.parametrize("transport", TRANSPORTS)
async def test_requests_are_answered_or_rejected(rig, transport):
    client = await rig.connect(transport)
    assert await client.ask("/dp/action/add_track", '{"name": "Hudba ♪"}') == (200, rig.store.seq)
    assert await client.ask("/dp/get", "/dp/track/3/name") == (200, "Hudba ♪")
    assert json.loads((await client.ask("/dp/state"))[1])["seq"] == rig.store.seq
    assert await client.ask("/dp/track/9/gain", 0) == (409, "there is no track 9")
    assert await client.status("/dp/track/1/gain", 13) == 400
    assert await client.status("/dp/action/add_track", "{") == 400
    assert await client.status("/dp/action/osc_bound") == 404
    await client.send("/dp/nothing")
    assert await client.hear("/dp/rejected") == (
        "/dp/rejected",
        -1,
        404,
        "/dp/nothing",
        "there is no address '/dp/nothing'",
    )
    await client.send_packet(bundle(message("/dp/mute", 1), b"/cut"))
    assert (await client.hear("/dp/rejected"))[2] == 400
    assert not rig.state.input_muted
    await client.send_packet(bundle(message("/dp/mute", 1), message("/dp/panic", 1), time_tag=2**64 - 1))
    assert await client.status("/dp/track/1/gain", 0) == 423
    assert rig.state.input_muted


async def test_every_plain_address_reads_back_what_it_was_set_to(rig):
    rig.act("add_track", kind="effect")
    rig.act("set_send", track=1, to=3)
    client = await rig.connect("udp")
    switches = ["mute", "output/mute", "monitor/mute", "receiver/mute", "bypass", "record", "mixer", "panic"]
    switches += ["track/3/mute", "track/3/solo", "track/3/arm"]
    faders = ["gain", "fader", "pan", "pan/fader"]
    settings = [(f"track/1/{send}{fader}", 0.25) for send in ("", "send/3/") for fader in faders]
    settings += [(f"{target}/volume", 0.25) for target in ("input", "output", "monitor", "receiver")]
    settings += [("track/3/name", "Hall"), ("track/3/colour", "#102030"), ("slot", 2), ("slot/b", 1)]
    for address, value in settings + [(switch, on) for switch in switches for on in (1, 0)]:
        assert await client.status(f"/dp/{address}", value) == 200, address
        assert await client.ask("/dp/get", f"/dp/{address}") == (200, value), address
    track = rig.state.setup.mixer.tracks[0]
    assert (track.gain_db, track.pan, track.sends[0].gain_db, rig.state.setup.input_gain) == (-42, -0.5, -42, 0.5)


async def test_a_push_button_acts_once(rig):
    client = await rig.connect("udp")

    async def push(address):
        assert [await client.status(address, 1.0), await client.status(address, 0.0)] == [200, 200]

    rig.act("save_scene", name="Talk")
    await push("/dp/track/2/mute/toggle")
    assert rig.state.desk.muted == (2,)
    await push("/dp/scene/1")
    assert rig.state.desk.muted == ()
    await push("/dp/slot/b")
    await push("/dp/action/next_preset")
    assert rig.state.setup.active_slot == 2
    await push("/dp/panic/on")
    await push("/dp/panic/on")
    assert rig.state.panic


@pytest.mark.parametrize("transport", ["udp", "slip"])
async def test_a_subscriber_follows_controls_and_meters(rig, transport):
    client = await rig.connect(transport)
    await client.send("/dp/subscribe")
    await client.send("/dp/subscribe/meters")
    await client.until_shown("/dp/track/2/name", "Main")
    rig.act("set_track_gain", track=2, value=-24)
    rig.act("mute_track", track=1)
    rig.store.report(Telemetry(tracks={2: TrackReading(peak_db=-3.0)}))
    for address, value in [("2/fader", 0.5), ("1/mute", 1), ("2/peak", -3), ("2/hot", 1)]:
        await client.until_shown(f"/dp/track/{address}", value)
    rig.act("panic_mute")
    await client.send("/dp/track/2/fader", 1.0)
    assert await client.hear("/dp/track/2/fader") == ("/dp/track/2/fader", 0.5)
    rig.act("panic_mute")
    rig.act("remove_track", track=2)
    await client.until_shown("/dp/track/2/name", "")


async def test_events_resume_where_they_stopped(rig):
    client, seq = await rig.connect("length"), rig.store.seq
    rig.act("mute_track", track=2)
    assert await client.status("/dp/resume", "another run", seq) == 410
    assert await client.status("/dp/resume", "first", seq) == 200
    event = json.loads((await client.hear("/dp/event"))[1])
    assert (event["seq"], event["name"]) == (seq + 1, "mute_track")


@pytest.mark.parametrize("method", [b"POST", b"#bundle"])
async def test_a_web_request_gets_no_command_through(rig, method):
    client, body = await rig.connect("length"), slip.encode(message("/dp/mute", 1))
    await client.stream.send(method + b" / HTTP/1.1\r\nContent-Length: %d\r\n\r\n" % len(body) + body)
    assert "takes OSC" in (await client.hear("/dp/rejected"))[4]
    with pytest.raises(anyio.IncompleteRead):
        await client.hear()
    assert not rig.state.input_muted


@pytest.mark.parametrize("anyio_backend", ["trio"])
async def test_any_arguments_at_any_address_get_an_answer(rig):
    chance, client = random.Random(3), await rig.connect("length")
    addresses = [*dict(rack_values(rig.state)), *dict(track_values(rig.state, rig.state.setup.mixer.tracks[0]))]
    addresses += [*SUBSCRIPTIONS, *USAGE, "/dp/action/set_track", "/dp/scene", "/dp/track/0/send/0/pan", ""]
    addresses.remove("/dp/login")
    values = [0, 1, -1, 0.5, 1e30, 2**62, True, "", "[]", "null", '{"track": []}', "/dp/slot"]
    statuses = set()
    for _ in range(300):
        statuses.add(await client.status(chance.choice(addresses), *chance.choices(values, k=chance.randrange(3))))
    assert {200, 400, 404} <= statuses <= {200, 400, 401, 404, 409, 410, 423}


async def test_the_server_follows_its_settings(rig):
    with socket.socket(type=socket.SOCK_DGRAM) as taken:
        taken.bind((HERE, PORT + 1))
        rig.act("set_osc", port=PORT + 1)
        await rig.until(lambda state: state.status.osc_port is None)
    assert f"port {PORT + 1} cannot be opened" in rig.state.status.notices[-1].text
    rig.act("set_osc", port=PORT)
    await rig.until(lambda state: state.status.osc_port == PORT)
    for enabled in (True, False):
        client = await rig.connect("slip")
        assert await client.status("/dp/ping") == 200
        rig.act("set_network", enabled=enabled)
        seq = rig.store.seq
        with pytest.raises((anyio.IncompleteRead, anyio.BrokenResourceError)):
            await client.hear()
        await rig.until(lambda state, seq=seq: rig.store.seq > seq and state.status.osc_port)
    assert await (await rig.connect("udp")).status("/dp/ping") == 200
    rig.act("set_osc", enabled=False)
    await rig.until(lambda state: state.status.osc_port is None)


async def test_one_client_too_many_is_told_so(rig):
    for _ in range(tcp.MOST_CLIENTS):
        assert await (await rig.connect("length")).status("/dp/ping") == 200
    assert (await (await rig.connect("length")).hear("/dp/rejected"))[2] == 503
