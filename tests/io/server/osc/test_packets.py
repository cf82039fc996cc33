import contextlib
import random

import pytest
from pythonosc import slip

from dp.io.server.osc.framing import Framing
from dp.io.server.osc.packets import DEEPEST_BUNDLE, LARGEST_PACKET, MOST_MESSAGES, Message, bundled, decode, encode
from dp.state.codec import InvalidError
from tests.io.server.osc.rig import bundle, message, messages_in

GAIN = message("/dp/track/1/gain", -6.5)


def nested(depth):
    return bundle(nested(depth - 1)) if depth else GAIN


def test_it_writes_what_python_osc_writes():
    arguments = (1, -(2**40), 0.1, "Příliš", "", True, False)
    assert encode("/a", *arguments) == message("/a", *arguments)
    assert decode(message("/a", *arguments)) == [Message("/a", arguments)]


def test_bundles_keep_their_order_up_to_the_limits():
    assert [m.address for m in decode(bundle(message("/a"), bundle(message("/b")), message("/c")))] == [
        "/a",
        "/b",
        "/c",
    ]
    assert decode(nested(DEEPEST_BUNDLE)) == decode(GAIN)
    packets = list(bundled([GAIN] * 500, 1400))
    assert max(map(len, packets)) <= 1400
    assert [heard for packet in packets for heard in messages_in(packet)] == messages_in(GAIN) * 500


@pytest.mark.parametrize(
    ("packet", "cause"),
    [
        (nested(DEEPEST_BUNDLE + 1), "nest at most 8"),
        (bundle(*[GAIN] * (MOST_MESSAGES + 1)), "at most 256 messages"),
        (bundle() + (-4).to_bytes(4, signed=True), "does not fit"),
        (GAIN[:-4], "do not match"),
        (message("/a", float("nan")), "finite"),
        (message("/a", b"blob"), "not 'b'"),
        (b"/\xff\0\0", "UTF-8"),
        (b"/abc", "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_packet_is_refused_with_its_cause(packet, cause):
    with pytest.raises(InvalidError, match=cause):
        decode(packet)


@pytest.mark.parametrize("start", [(LARGEST_PACKET + 1).to_bytes(4), slip.END + bytes(2 * LARGEST_PACKET + 1)], ids=len)
def test_an_oversized_packet_is_refused_before_its_end(start):
    with pytest.raises(InvalidError, match="at most 65536"):
        list(Framing().feed(start))


@pytest.mark.parametrize("frame", [slip.encode, lambda packet: len(packet).to_bytes(4) + packet])
def test_packets_survive_any_cutting_of_the_stream(frame):
    chance = random.Random(1)
    for _ in range(200):
        packets = [bytes(chance.choices(b"\0a\xc0\xdb\xdc\xdd", k=chance.randint(1, 20))) for _ in range(5)]
        stream, framing = b"".join(map(frame, packets)), Framing()
        cuts = [0, *sorted(chance.choices(range(len(stream)), k=8)), None]
        pieces = map(slice, cuts, cuts[1:])
        assert [packet for piece in pieces for packet in framing.feed(stream[piece])] == packets


def test_damaged_streams_are_read_or_refused():
    chance, read = random.Random(2), 0
    whole = bundle(GAIN, bundle(message("/dp/request", 1, "/dp/scene", "Talk", True, 2**40)))
    for _ in range(4000):
        stream = bytearray(chance.choice([slip.encode(whole), len(whole).to_bytes(4) + whole]))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(stream))
            stream[at : at + chance.choice([1, 1, 1, 4])] = [
                chance.choice([0, 0xFF, 0xC0, 0xDB, chance.randrange(256)])
            ]
        with contextlib.suppress(InvalidError):
            for packet in Framing().feed(bytes(stream)):
                messages = decode(packet)
                assert [decode(encode(m.address, *m.arguments))[0].address for m in messages] == [
                    m[0] for m in messages
                ]
                read += 1
    assert 100 < read < 3000
