"""UXD1. OSC and PAG are fuzzed beside their other tests."""

import random

from dp.audio.uxd import FRAME_BYTES, HEADER, HIGHEST_RATE, LOWEST_RATE, MAGIC, Parser
from dp.errors import DpError
from tests.fuzz.mutation import damaged
from tests.support.length import quick_or_full


def parsed(pieces, headerless):
    parser = Parser(headerless)
    try:
        frames = [parser.feed(piece) for piece in pieces]
    except DpError as refusal:
        return str(refusal)
    assert all(len(each) % FRAME_BYTES == 0 for each in frames)
    assert LOWEST_RATE <= parser.rate <= HIGHEST_RATE or not (parser.rate or any(frames))
    return parser.rate, b"".join(frames)


def test_a_damaged_uxd1_stream_reads_the_same_however_it_is_cut():
    chance, outcomes = random.Random(0), set()
    for _ in range(quick_or_full(1000, 100_000)):
        rate = chance.choice([0, LOWEST_RATE - 1, LOWEST_RATE, 48000, HIGHEST_RATE, HIGHEST_RATE + 1, 2**32 - 1])
        stream, headerless = damaged(HEADER.pack(MAGIC, rate) + chance.randbytes(40), chance), chance.random() < 0.5
        cuts = [0, *sorted(chance.choices(range(50), k=6)), None]
        whole = parsed([stream], headerless)
        assert parsed([stream[piece] for piece in map(slice, cuts, cuts[1:])], headerless) == whole
        outcomes.add(type(whole))
    assert outcomes == {str, tuple}
