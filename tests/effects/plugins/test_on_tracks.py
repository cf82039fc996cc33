"""Plugins on the mixer's tracks."""

import numpy as np
import pytest
import soundfile

from dp.state.snapshot import snapshot
from tests.live.test_microphone_line import ON_CARD
from tests.support.mixing import MixerRig, mixer, move
from tests.support.sound import db, lag, noise
from tests.support.waiting import eventually


def test_armed_tracks_are_recorded_in_step_with_the_mix_through_plugins(product, jack, troublemakers):
    jack.start().card("card", noise(2))
    client = product.start_as_wire(*ON_CARD)
    client.act("set_preferences", recording_folder="takes")
    client.act("mixer_toggle")
    for track, (name, delay) in enumerate([("../게스트", 0.3), ("Other", 0.7)], 3):
        client.act("add_track", name=name, input="1-2")
        client.act("add_plugin", track=track, path=str(troublemakers / "good.so"))
        client.act("set_parameter", track=track, index=0, name="Delay", value=delay)
        client.act("arm_track", track=track)
    client.act("set_track_gain", track=3, value=-60)
    eventually(lambda: client.telemetry().chain_latency == 700)
    client.act("recording_toggle")
    eventually(lambda: client.telemetry().recorded_seconds > 0.6)
    product.stop()

    files = sorted((product.home / "takes").iterdir())
    assert [file.name[len("dp-20260101-120000") :] for file in files] == ["-3-게스트.wav", "-4-Other.wav", ".wav"]
    guest, other, mix = (soundfile.read(file)[0][12000:24000] for file in files)
    assert lag(guest, mix) == lag(other, mix) == 0
    assert [db(mix) - db(stem) for stem in (guest, other)] == pytest.approx([20 * np.log10(3)] * 2, abs=0.5)


def test_each_track_asks_its_plugin_before_any_waits_for_one(troublemakers):
    plugins = [move("add_plugin", track=track, path=str(troublemakers / "good.so")) for track in (3, 4)]
    with MixerRig(mixer(*[move("add_track", input="1-2")] * 2, *plugins)) as desk:
        stages = [op for op in desk.planner.plan(snapshot(desk.state)) if op.node.kind == "parallel"]
        asked = {unit._node.pointer: [] for unit in desk.planner.units}
        for number, stage in enumerate(stages):
            for branch in stage.args.branches[0 : stage.args.count]:
                for op in branch.ops[0 : branch.count]:
                    asked.get(op.node, []).append(number)
        assert list(asked.values()) == [[0, 1], [0, 1]]
