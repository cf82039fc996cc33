import contextlib
import random

import pytest

from dp.io.controls.holds import Holds
from dp.state.event import parse_action
from dp.state.events.outputs import OutputFailed, SoundServerChanged
from dp.state.store import Store
from tests.support.rack import after, fresh_state

# Each mute, with every action that can set it: its name, its arguments, its parameter and the value that mutes.
# This is written out, and read from the state's fields, so that the test does not rely on the switches' identities.
SPELLINGS = {
    "input": [("input_mute_toggle", {}, "muted", True), ("mute_track", {"track": 1}, "muted", True)],
    "output": [("toggle_mute", {}, "muted", True)],
    "monitor": [("toggle_mute", {"target": "monitor"}, "muted", True), ("monitor_toggle", {}, "enabled", False)],
    "receiver": [("toggle_mute", {"target": "receiver"}, "muted", True), ("ipc_toggle", {}, "enabled", False)],
    "virtual": [("virtual_microphone", {}, "enabled", False)],
    "panic": [("panic_mute", {}, "muted", True)],
    5: [("mute_track", {"track": 5}, "muted", True)],
    6: [("mute_track", {"track": 6}, "muted", True)],
}


def muted(state):
    paths = state.panic or state.paths
    flags = {"input": state.input_muted, "panic": state.panic, "virtual": not state.preferences.virtual_microphone}
    flags |= {output: not getattr(paths, output) for output in ("output", "monitor", "receiver")}
    return {name for name, is_muted in flags.items() if is_muted} | set(state.desk.muted)


@pytest.fixture(scope="module")
def live():
    """Nothing is muted. The scene "quiet" mutes track 5."""
    state = fresh_state()
    for action in (*["add_track"] * 4, "mixer_toggle", "monitor_toggle", "ipc_toggle", "virtual_microphone"):
        state = after(state, action)
    return after(after(after(state, "mute_track", track=5), "save_scene", name="quiet"), "mute_track", track=5)


class Rig(contextlib.ExitStack):
    def __init__(self, state):
        super().__init__()
        self.store = Store(state)
        self.keyboard, self.midi = Holds(self.store, "hotkey"), Holds(self.store, "midi")
        for holds in (self.keyboard, self.midi):
            self.enter_context(self.store.listening(holds.observe))

    def act(self, action, **params):
        return self.store.dispatch(parse_action(action, params), "http")

    @property
    def muted(self):
        return muted(self.store.state)


@pytest.fixture
def rig(live):
    with Rig(live) as rig:
        yield rig


def test_a_cough_button_does_not_lift_a_mute_of_track_1(rig):
    rig.midi.press("pad", "input_mute_toggle", {})
    rig.act("mute_track", track=1, muted=True)
    rig.midi.let_go("pad")
    assert rig.muted == {"input"}


def test_a_hold_on_one_track_is_not_disturbed_by_the_mute_of_another(rig):
    rig.midi.press("pad", "mute_track", {"track": 5})
    rig.act("mute_track", track=6)
    rig.midi.let_go("pad")
    assert rig.muted == {6}


def test_a_second_cough_key_mutes_again_after_an_unmute(rig):
    rig.keyboard.press("a", "input_mute_toggle", {})
    rig.act("input_mute_toggle", muted=False)
    rig.keyboard.press("b", "input_mute_toggle", {})
    assert rig.muted == {"input"}


def test_push_to_talk_closes_the_virtual_microphone_while_an_application_listens(rig):
    rig.keyboard.press("v", "virtual_microphone", {})
    rig.store.dispatch(SoundServerChanged("PipeWire", ("Discord",)))
    rig.keyboard.let_go("v")
    assert rig.muted == {"virtual"}


def play_at_random(rig, chance):
    """Returns how many mutes were lifted by the release of the control that had made them."""
    down, lifted = {}, 0  # By control, the mute that its press made, while no one else has asked for it.
    in_play = chance.sample(list(SPELLINGS), 3)

    def asked_for(mute):
        down.update({control: None for control, made in down.items() if made == mute})

    for _ in range(60):
        control = holds, key = chance.choice([rig.keyboard, rig.midi]), chance.randrange(2)
        name, arguments, parameter, silent = chance.choice(SPELLINGS[mute := chance.choice(in_play)])
        before, roll = rig.muted, chance.random()
        if roll < 0.6 and control in down:
            made = down.pop(control)
            if roll < 0.05:
                holds.abandon(lambda held, key=key: held == key)
                assert before <= rig.muted
            else:
                entries = holds.let_go(key)
                assert before - rig.muted <= {made}
                lifted += made in before - rig.muted
                assert not (before - rig.muted) & set(down.values()), "another control still holds it"
                if entries and made is not None and made in rig.muted:
                    asked_for(made)
        elif roll < 0.6:
            talks = mute != "panic" and chance.random() < 0.25
            entries = holds.press(key, name, {**arguments, parameter: silent != talks})
            if not entries:  # It has joined the other key of its source, and shares that one's mute.
                down[control] = None if talks else down[holds, 1 - key]
            else:
                if entries[0].outcome == "applied":
                    asked_for(mute)
                down[control] = mute if mute in rig.muted - before else None
        elif roll < 0.9:
            if (
                rig.act(name, **arguments, **{parameter: chance.choice([silent, not silent, not silent, None])}).outcome
                == "applied"
            ):
                asked_for(mute)
        elif roll < 0.93:
            rig.store.dispatch(OutputFailed("receiver", "No room."))
            asked_for("receiver")
        elif roll < 0.97:
            if rig.act("recall_scene", name="quiet").outcome == "applied":
                asked_for(5)
        else:
            rig.act(chance.choice(["undo", "redo", "next_preset"]))
    return lifted


def test_a_release_never_lifts_a_mute_that_it_did_not_make(live):
    lifted = 0
    for seed in range(300):
        with Rig(live) as rig:
            try:
                lifted += play_at_random(rig, random.Random(seed))
            except AssertionError as failure:
                failure.add_note(f"seed {seed}")
                raise
    assert lifted > 200  # Never unmuting would pass too.
