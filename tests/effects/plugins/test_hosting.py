"""Real plugins in their own processes, with no deadline."""

import json
from pathlib import Path

import numpy as np
import psutil
import pytest
import soundfile

from dp.cli import main
from dp.effects.pedalboard_effects import PEDALBOARD_EFFECTS
from dp.effects.plugins.scan.folders import UntrustedError, locate
from dp.effects.plugins.worker import vst2_state
from dp.errors import DpError
from dp.io.formats.directpipe.preset import write_preset
from dp.state.model import PluginOptions
from dp.state.snapshot import snapshot
from tests.support.rack import Rack, after, with_effects
from tests.support.sound import RATE, click_db, db, lag, noise, silence, speech, tone
from tests.support.waiting import eventually

ZAM = sorted(Path("/usr/lib/vst3").glob("Za*.vst3"))
VST2 = [
    "ZamCompX2-vst.so",
    "ZamGate-vst.so",
    "lsp-plugins/sc-compressor-stereo.so",
    "lsp-plugins/limiter-mono.so",
]


def with_plugins(*paths):
    state = with_effects()
    for path in paths:
        state = after(state, "add_plugin", path=str(path))
    return state


@pytest.mark.parametrize("path", ["/usr/lib/vst3/ZamCompX2.vst3", "/usr/lib/vst/ZamCompX2-vst.so"])
def test_a_switch_is_a_switch_and_a_value_is_typed_in_the_plugins_unit(path):
    with Rack(with_plugins(path)) as rack:
        choices = {parameter.name: parameter.choices for parameter in rack.status(0).parameters}
        assert (choices["Sidechain"], choices["Attack"]) == (("Off", "On"), ())
        assert rack.status(0).texts["Attack"] == "10 ms"
        rack.act("type_parameter", index=0, name="Release", text="0.25 s")
        eventually(lambda: rack.render(tone(0.01)) is not None and rack.status(0).texts["Release"] == "250 ms")
        assert rack.state.setup.chain[0].values == {"Release": pytest.approx(249 / 499, abs=0.001)}


def test_debian_has_all_seventeen():
    assert len(ZAM) == 17


@pytest.mark.parametrize("path", [*ZAM, *(Path("/usr/lib/vst", name) for name in VST2)], ids=lambda path: path.name)
def test_it_loads_and_processes(path):
    with Rack(with_plugins(path)) as rack:
        heard = rack.render(speech(lufs=-16)[: RATE // 2] * np.float32([1, 0.8]))
        assert (rack.status(0).phase, rack.reading(0, "heard")) == ("running", 1)
        assert min(db(heard[:, 0]), db(heard[:, 1])) > -60


@pytest.mark.parametrize(
    ("path", "name", "text"),
    [
        ("/usr/lib/vst3/ZamCompX2.vst3", "Threshold", "-60"),
        ("/usr/lib/vst/ZamCompX2-vst.so", "Threshold", "-60"),
    ],
)
def test_a_parameter_acts_shows_the_plugins_own_text_and_survives_a_restart(path, name, text):
    with Rack(with_plugins(path)) as rack:
        loud = db(rack.render(tone(0.5))[-4800:])
        rack.act("set_parameter", index=0, name=name, value=0.25)
        eventually(lambda: rack.render(tone(0.01)) is not None and text in rack.status(0).texts[name])
        assert db(rack.render(tone(0.5))[-4800:]) < loud - 10
    with Rack(rack.state) as again:
        assert db(again.render(tone(0.5))[-4800:]) < loud - 10


@pytest.mark.parametrize("kind", PEDALBOARD_EFFECTS)
def test_pedalboards_effects_run_live_with_their_true_latency(kind):
    audio = speech()[:RATE]
    with Rack(with_effects(kind), block=100) as rack:
        heard = rack.render(audio)
        assert rack.reading(0, "heard") == 1
        assert db(heard) > db(audio) - 12
        assert lag(audio, heard) == pytest.approx(rack.latency, abs=48)
        assert rack.latency < RATE // 8


def test_latency_is_reported_followed_and_compensated_offline(troublemakers, tmp_path):
    state = after(with_plugins(troublemakers / "good.so"), "set_parameter", index=0, name="Delay", value=0.3)
    with Rack(state) as rack:
        assert lag(noise(0.2), rack.render(noise(0.2))) == rack.latency == 300
        rack.act("set_plugin_parameter", index=0, parameter=1, value=0.7)
        eventually(lambda: rack.render(silence(0.01)) is not None and rack.latency == 700)

    (tmp_path / "p.dppreset").write_text(json.dumps(write_preset(state.setup.slots[0])))
    soundfile.write(tmp_path / "in.wav", noise(0.2), RATE, "FLOAT")
    words = [
        "process",
        *(str(tmp_path / name) for name in ("in.wav", "out.wav")),
        f"--preset={tmp_path}/p.dppreset",
    ]
    for trust, gain in [([], 1), ([f"--trust={troublemakers}/good.so"], 0.5)]:
        assert main([*words, f"--config-dir={tmp_path}", *trust]) == 0
        assert np.allclose(soundfile.read(tmp_path / "out.wav")[0], noise(0.2) * gain * 10 ** (-0.3 / 20), atol=1e-6)


def test_two_copies_keep_their_own_settings_through_clickless_edits_and_a_restart(troublemakers):
    state = with_plugins(*[troublemakers / "good.so"] * 2)
    with Rack(after(state, "set_parameter", index=1, name="Gain", value=0.8)) as rack:
        moves = [
            ("move_effect", {"index": 1, "to": 0}),
            ("add_effect", {"kind": "filter"}),
            ("remove_effect", {"index": 2}),
        ]
        heard = rack.play(tone(1), [*moves, *[("plugin_bypass", {"index": 1})] * 2, ("plugin_bypass", {"index": 1})])
        assert click_db(heard) < -45
    with Rack(rack.state) as again:
        assert np.allclose(again.render(tone(0.1)), 0.8 * tone(0.1), atol=1e-6)


@pytest.mark.parametrize("path", ["good.so", "/usr/lib/vst3/ZamDelay.vst3"])
def test_a_plugins_tail_does_not_outlast_a_mute(troublemakers, path):
    with Rack(after(with_plugins(troublemakers / path), "set_parameter", index=0, name="Delay", value=1)) as rack:
        rack.play(noise(1), [("input_mute_toggle", {})])
        rack.act("input_mute_toggle")
        assert np.abs(rack.render(silence(1))).max() < 1e-4


def test_only_plugin_folders_and_trusted_files_are_loaded(troublemakers):
    good = troublemakers / "good.so"
    for sneaky in (str(good), f"/usr/lib/vst/../../..{good}"):
        with pytest.raises(UntrustedError):
            locate(sneaky, PluginOptions())
    assert locate(str(good), PluginOptions(folders=(str(troublemakers),))) == good
    assert locate("C:\\Program Files\\VST3\\ZamComp.vst3", PluginOptions()) == Path("/usr/lib/vst3/ZamComp.vst3")
    with pytest.raises(DpError, match="not installed"):
        locate("/usr/lib/vst/none.so", PluginOptions())


def test_vst2_state_round_trips_as_a_bank():
    assert vst2_state.unpack(vst2_state.pack_values(1, 2, [0.25, 1])).values == (0.25, 1)
    bank = vst2_state.pack_chunk(1, 2, 3, b"chunk")
    assert (bank[:4], bank[8:12], bank[160:], vst2_state.unpack(bank).chunk) == (
        b"CcnK",
        b"FBCh",
        b"chunk",
        b"chunk",
    )
    with pytest.raises(ValueError, match="not a VST2"):
        vst2_state.unpack(bank[:20])


def test_an_effect_that_is_not_active_has_no_process_and_comes_back_with_its_settings():
    def workers():
        return {child.pid for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE} - others

    def level_after(action, **params):
        rack.act(action, index=0, **params)
        return round(db(rack.render(tone(0.3))[-2400:]) - db(tone(0.3)))

    others = {child.pid for child in psutil.Process().children()}
    with Rack(with_plugins("/usr/lib/vst/ZamCompX2-vst.so")) as rack:
        # The value reaches the plugin's process beside the audio, so it may take effect late.
        eventually(lambda: level_after("set_parameter", name="Makeup", value=0.2) > 3)
        louder = level_after("set_parameter", name="Makeup", value=0.2)
        assert (louder > 3, len(workers())) == (True, 1)
        assert level_after("effect_active", enabled=False) == 0
        eventually(lambda: not workers())
        assert snapshot(rack.state).standby.count(rack.state.setup.chain[0]) == 0
        assert level_after("effect_active", enabled=True) == louder
