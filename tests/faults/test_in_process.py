"""Faults that need no running dp."""

import json
import os
import weakref
from types import SimpleNamespace

import numpy as np
import pytest
from attrs import evolve

from dp.audio.core import Core, Ring
from dp.audio.devices.system import AbsentError
from dp.audio.outputs.manager import OutputManager
from dp.cli import doctor, main
from dp.client import Client
from dp.io.formats.settings import SettingsFile
from dp.state.devices import Devices
from dp.state.edits import with_status
from dp.state.model import Settings, Setup
from dp.state.outputs import RECORDER
from dp.state.snapshot import Snapshot
from tests.support.rack import fresh_state
from tests.support.sound import RATE, noise
from tests.support.waiting import eventually


def test_where_real_time_priority_is_refused_doctor_says_how_to_get_it(monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "sched_setscheduler", refuse)
    with pytest.raises(doctor.AdviceError, match="rtprio"):
        doctor._priority(None)


def test_doctor_names_a_missing_microphone_once_although_the_running_dp_reports_it_too(monkeypatch, capsys, tmp_path):
    SettingsFile(tmp_path).save(Settings(devices=Devices(input="Blue Yeti")))
    running = with_status(fresh_state(), stream_problem=str(AbsentError.of("input", "Blue Yeti")))
    monkeypatch.setattr(Client, "find", lambda _: SimpleNamespace(state=lambda: running))
    monkeypatch.setattr(doctor, "_list_devices", tuple)
    monkeypatch.setattr(doctor.portaudio, "_endpoints", list)
    monkeypatch.setattr(doctor, "CHECKS", [doctor._devices, doctor._input])
    assert main(["doctor", "--config-dir", str(tmp_path)]) == 1
    assert capsys.readouterr().out.count("Blue Yeti") == 1


def test_settings_from_before_a_field_existed_keep_what_they_have(tmp_path):
    SettingsFile(tmp_path).save(Settings())
    stored = json.loads((tmp_path / "settings.json").read_bytes())
    stored["settings"] = {"setup": {"input_gain": 1.5}, "input_muted": True}
    (tmp_path / "settings.json").write_text(json.dumps(stored))
    file = SettingsFile(tmp_path)
    assert (file.load(), file.problems) == (Settings(Setup(input_gain=1.5), input_muted=True), [])


@pytest.mark.parametrize("boundary", [2**31, 2**32])
def test_a_ring_carries_audio_across_a_counters_boundary(boundary):
    ring, audio, heard = Ring(RATE, 4096, first_frame=boundary - 5000), noise(0.25), b""
    for block in np.array_split(audio, 23):
        ring.push(block)
        heard += ring.pull(ring.unread)
    assert (heard, ring.lost) == (audio.tobytes(), 0)


def test_a_finished_recording_gives_its_memory_back(tmp_path):
    core, sinks = Core(RATE, 2, 2), {}
    outputs, idle = OutputManager(core, sinks, lambda _: None, systems=None), Snapshot(Devices())
    outputs.follow(evolve(idle, outputs={RECORDER: str(tmp_path)}))
    recorder = weakref.ref(sinks[RECORDER].__self__)
    eventually(lambda: outputs.follow(idle) or outputs.check() or recorder() is None)
