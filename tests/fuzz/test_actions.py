import random

import pytest

from dp.audio.offline import Renderer
from dp.state.events.presses import presses_in
from dp.state.reducer import attempt
from dp.state.snapshot import snapshot
from tests.fuzz.actions import random_action
from tests.fuzz.show import assert_it_can_be_kept, assert_it_plays, busy_state
from tests.support.length import quick_or_full

STEPS = quick_or_full(40, 100)


@pytest.mark.parametrize("seed", range(quick_or_full(1, 10)))
def test_any_run_of_actions_plays_and_can_be_saved(seed):
    chance, state, applied = random.Random(seed), busy_state(), 0
    with Renderer(chance.choice([8000, 44100, 48000]), snapshot(state), chance.choice([64, 256])) as renderer:
        for _ in range(STEPS):
            print(action := random_action(state, chance))
            state, outcome, _ = attempt(state, action)
            if outcome == "applied":
                applied += 1
                for press in presses_in(action, state):
                    renderer.press(press)
                assert_it_plays(state, renderer)
                assert_it_can_be_kept(state)
    assert applied > STEPS / 4
