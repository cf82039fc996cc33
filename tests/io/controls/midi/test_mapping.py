import pytest
import trio
import trio.testing

from dp.app.midi import limit_learning
from dp.io.controls.midi.feedback import Feedback
from tests.io.controls.midi.rig import Controller


def test_toggle_fires_on_crossing_up_and_a_note_on_each_strike():
    assert Controller(action="input_mute_toggle").send(63, 64, 127, 0, 100) == [0, 1, 0, 0, 1]
    assert Controller(action="input_mute_toggle", message="note", mode="note").send(9, 0, 9, kind="note") == [
        1,
        0,
        1,
    ]


def test_channel_and_device_filters():
    desk = Controller(action="next_preset", channel=2, device="kontrol")
    assert desk.send(127) + desk.send(127, channel=2, device="Launchpad") + desk.send(127, channel=2) == [0, 0, 1]


@pytest.mark.parametrize(
    ("action", "params", "read"),
    [
        ("input_mute_toggle", {}, lambda state: state.input_muted),
        ("plugin_bypass", {"index": 1}, lambda state: state.setup.chain[1].bypassed),
        ("switch_preset_slot", {"slot": 2}, lambda state: state.setup.active_slot == 2),
    ],
)
def test_momentary_really_holds(action, params, read):
    desk = Controller(action=action, params=params, mode="momentary")
    assert [desk.send(value) and read(desk.state) for value in (127, 100, 0, 0)] == [True, True, False, False]


@pytest.mark.parametrize("talking", [True, False])
def test_a_controller_unplugged_while_held_leaves_the_microphone_muted(talking):
    desk = Controller(action="input_mute_toggle", params={"muted": not talking}, mode="momentary")
    desk.act("input_mute_toggle", muted=talking)
    desk.send(127)
    assert desk.state.input_muted != talking
    desk.mapper.unplugged("nano KONTROL")
    assert desk.state.input_muted


def test_a_fader_drives_any_parameter_on_its_own_scale():
    desk = Controller(action="set_parameter", params={"index": 2, "name": "target_lufs"}, mode="continuous")
    desk.send(127)
    assert desk.state.setup.chain[2].values == {"target_lufs": -6}
    desk.act("next_preset")
    assert desk.send(0) == [0]


def test_soft_takeover_waits_until_the_fader_reaches_the_value():
    desk = Controller(action="set_volume", params={"target": "output"}, mode="continuous", soft_takeover=True)
    desk.act("set_volume", target="output", value=0.5)
    assert desk.send(10, 40, 80, 120, 5) == [0, 0, 1, 1, 1]
    desk.act("set_volume", target="output", value=1)
    assert desk.send(6, 125) == [0, 1]


def test_program_change_chooses_slots_once_it_is_switched_on():
    desk = Controller()
    assert desk.send(127, kind="program", number=3) == [0]
    desk.act("set_program_change", enabled=True)
    desk.send(127, kind="program", number=3)
    desk.send(127, kind="program", number=6)
    assert desk.state.setup.active_slot == 3


def test_learn_binds_without_acting_replaces_and_can_be_undone():
    desk = Controller(action="next_preset", channel=1, device="nano KONTROL")
    desk.act("learn_midi", action="set_volume", arguments={"target": "monitor"})
    desk.send(90, kind="note")
    desk.send(20)
    (binding,) = desk.state.setup.controls.midi
    assert (binding.action, binding.mode, desk.state.setup.monitor_volume) == ("set_volume", "continuous", 1)
    desk.act("undo")
    assert desk.state.setup.controls.midi[0].action == "next_preset"
    assert "no action" in desk.act("learn_midi", action="x").reason


def test_learn_ends_after_thirty_seconds_or_on_cancel():
    async def main():
        desk = Controller()
        async with trio.open_nursery() as nursery:
            nursery.start_soon(limit_learning, desk.store)
            desk.act("learn_midi", action="undo")
            await trio.sleep(20)
            desk.act("cancel_midi_learn")
            await trio.sleep(1)
            desk.act("learn_midi", action="undo")
            await trio.sleep(29)
            assert desk.state.status.midi.learning
            await trio.sleep(2)
            assert not desk.state.status.midi.learning
            nursery.cancel_scope.cancel()

    trio.run(main, clock=trio.testing.MockClock(autojump_threshold=0))


def test_feedback_follows_other_controls_and_not_the_hand_and_knows_its_echo():
    desk = Controller(action="set_volume", params={"target": "output"}, mode="continuous", feedback=True)
    feedback = Feedback(desk.mapper)

    def due():
        return list(feedback.due(desk.state, ["nano KONTROL"], now=0))

    assert [message.value for message in due()] == [127]
    desk.send(30)
    assert due() == []
    desk.act("set_volume", target="output", value=0.5)
    (sent,) = due()
    assert (sent.value, feedback.is_echo(sent, 0.002), feedback.is_echo(sent, 0.003)) == (64, True, False)
    assert desk.send(64) == [0]
