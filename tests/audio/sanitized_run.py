"""Run by test_realtime.py on a sanitized core: every effect and change, at odd rates and sizes."""

import numpy as np

from dp.audio.core import Ring, library_path
from dp.audio.offline import Renderer
from dp.effects import BUILT_INS, CATALOGUE
from dp.state.event import parse_action
from dp.state.events.settings import initial_state
from dp.state.model import Settings
from dp.state.reducer import reduce
from dp.state.snapshot import snapshot

random = np.random.default_rng(0)
MOVES = [
    ("master_bypass", {}),
    ("panic_mute", {}),
    ("panic_mute", {}),
    ("master_bypass", {}),
    ("move_effect", {"index": 0, "to": 2}),
    ("next_preset", {}),
]
for kind in BUILT_INS:
    MOVES.append(("add_effect", {"kind": kind, "index": 0}))
    for value in (0, 1):
        count = len(CATALOGUE[kind].parameters)
        MOVES += [("set_plugin_parameter", {"index": 0, "parameter": p, "value": value}) for p in range(count)]
    MOVES.append(("remove_effect", {"index": 0}))

for rate, block in [(8000, 1), (11025, 257), (44100, 100), (47999, 513), (48000, 64), (192000, 4096)]:
    state = initial_state(CATALOGUE, Settings())
    renderer = Renderer(rate, snapshot(state), block, first_frame=2**32 - 1000)
    for action, params in MOVES:
        state = reduce(state, parse_action(action, params))
        renderer.follow(snapshot(state))
        audio = random.normal(0, random.choice([1e-4, 0.1, 3]), (rate // 50, 2)).astype(np.float32)
        audio[random.integers(len(audio))] = random.choice([np.nan, np.inf, 1e38])
        assert np.abs(renderer.render(audio)).max() <= 1

ring = Ring(48000, 64, first_frame=2**32 - 10)
for frames in (1, 63, 64, 200):
    ring.push(np.zeros((frames, 2), np.float32))
    assert len(ring.pull(500)) == 8 * frames
print(library_path())
