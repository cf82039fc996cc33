"""Key sounds while the microphone is unplugged."""

import queue
from types import SimpleNamespace

import pytest
from attrs import evolve

from dp.audio import missing_input
from dp.audio.missing_input import MissingInput
from dp.audio.planner import Planner
from dp.ipc.threaded_child import GONE
from dp.state.devices import PIPEWIRE, Device, Devices
from dp.state.snapshot import snapshot
from tests.support.lanes import Pads, sound_file, steady, with_lanes
from tests.support.rack import after
from tests.support.sound import RATE

HALF_WET = {"effect": "widener", "values": {"width": 0, "spread": 0}, "wet": {"start": 50, "end": 50}}


def waiting_for(devices):
    told = []
    return MissingInput(devices, "one card", told.append), evolve(snapshot(with_lanes({})), devices=devices), told


def test_on_a_sound_server_only_the_microphone_itself_ends_the_wait():
    missing, playing, _ = waiting_for(Devices(PIPEWIRE, "Blue Yeti", input_id="yeti"))
    others = Device("Webcam", PIPEWIRE, 1, 0, RATE), Device("Blue Yeti", PIPEWIRE, 0, 2, RATE)
    assert not missing.is_over(playing, others, 0)
    assert missing.is_over(playing, (*others, Device("Renamed", PIPEWIRE, 1, 0, RATE, id="yeti")), 0)


@pytest.mark.parametrize("second_answer", [(Device("Yeti (hw:2,0)", "ALSA", 1, 0, RATE),), GONE])
def test_a_new_sound_card_is_listed_twice_without_stopping_the_output(monkeypatch, second_answer):
    inbox, first_answer = queue.SimpleQueue(), (Device("Webcam (hw:1,0)", "ALSA", 1, 0, RATE),)
    inbox.put(first_answer)
    inbox.put(second_answer)
    monkeypatch.setattr(missing_input, "ThreadedChild", lambda *_, module: SimpleNamespace(inbox=inbox))
    monkeypatch.setattr(missing_input.hotplug, "fingerprint", lambda: "two cards")
    missing, playing, told = waiting_for(Devices("ALSA", "Yeti (hw:1,0)"))
    assert [missing.is_over(playing, (), now) for now in range(7)] == [False] * 6 + [True]
    assert told[0].available == first_answer


@pytest.mark.parametrize("mixer", [False, True])
@pytest.mark.parametrize(("panic", "level"), [(False, 0.1), (True, 0)])
def test_a_sound_and_a_held_effect_go_on_in_the_next_session_unless_panic_came_between(tmp_path, mixer, panic, level):
    state = with_lanes({"sound": sound_file(tmp_path, steady(2) * [1, -1]), "hold": HALF_WET})
    pads = Pads(after(state, "mixer_toggle", enabled=mixer))
    pads.tap(0, down=True)
    old = pads.planner
    paused = old.pause_keys()
    pads.follow(evolve(snapshot(pads.state), sends={}))
    assert not pads.hear(0.1)[-100:].any()

    pads.planner = Planner(RATE, old._wiring, old.pool.hosting, paused)
    pads.act("panic_mute", muted=panic)
    pads.hear(0.1)
    pads.act("panic_mute", muted=False)
    assert pads.hear(0.1)[-1, 0] == pytest.approx(level, rel=0.05)
