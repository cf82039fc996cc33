"""Installing a model into a running dp, replaying what it played, and noticing that it is too slow."""

import signal

import numpy as np
import pytest
import soundfile

from dp.app.noise_models import BAD_CHECKS, SpeedJudge
from dp.audio import deep_filter
from dp.audio.planner import Hosting
from dp.audio.planner.noise_models import ModelChooser
from dp.cli import main
from dp.effects.noise_removal import DEEP_FILTER, RNNOISE
from dp.state.edits import with_status
from dp.state.events.noise_models import ModelsFound, ModelSpeedJudged
from dp.state.model import Stream
from dp.state.noise_models import DEEP_FILTER_NET
from dp.state.reducer import reduce
from dp.state.snapshot import Telemetry
from tests.support.model_server import model_server
from tests.support.models import ARCHIVE
from tests.support.rack import fresh_state, with_effects
from tests.support.sound import RATE, db, fan, silence, speech
from tests.support.waiting import eventually

STREAM = Stream(RATE, 64, True)


def test_a_running_dp_downloads_a_model_plays_it_and_replays_it(product):
    def playing():
        return next((each["model"] for each in client.telemetry().effects.values() if "model" in each), None)

    def models():
        return client.state().status.models

    with model_server() as server:
        product.env |= server.env | {"DP_MODELS": str(product.home / "models")}
        client = product.start("--input", product.tone_file(), "--output", "none")
        eventually(lambda: playing() == RNNOISE)
        server.status = 503
        client.act("install_model")
        assert "the server answered 503" in eventually(lambda: models().problem)
        assert playing() == RNNOISE

        server.status = 200
        server.may_finish.clear()
        client.act("install_model")
        eventually(lambda: models().percent >= 40)
        server.may_finish.set()
        eventually(lambda: playing() == DEEP_FILTER)
        assert eventually(lambda: not models().downloading)
        assert not models().problem

    assert "Removed" in product.command("model", "remove", "deepfilternet3").stdout
    eventually(lambda: playing() == RNNOISE)
    product.stop()

    (log,) = (product.config / "replay_logs").iterdir()
    soundfile.write(product.home / "long.wav", np.zeros(8000 * 300, np.int16), 8000)
    refusal = product.here("replay", log, "--audio", "long.wav", "out.wav", check=False)
    assert refusal.returncode
    assert "dp model install deepfilternet3" in refusal.stderr


def test_dp_process_uses_the_best_model_that_is_installed(tmp_path, monkeypatch, capsys):
    def dp(*words):
        assert main(list(map(str, words))) == 0
        return "".join(capsys.readouterr())

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DP_MODELS", "models")
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    soundfile.write("in.wav", np.concatenate([silence(1), speech()[:RATE]]) + fan(2, 0.003), RATE, "FLOAT")
    assert "deepfilternet3  not installed" in dp("model")
    dp("model", "install", "DeepFilterNet3", "--from", ARCHIVE)
    assert "deepfilternet3  installed" in dp("model", "list")
    dp("process", "--config-dir=.", "in.wav", "best.wav")

    next((tmp_path / "models").iterdir()).write_bytes(b"damaged")
    assert "deepfilternet3  damaged" in dp("model", "list")
    assert "is damaged" in dp("process", "--config-dir=.", "in.wav", "rnnoise.wav")
    best, rnnoise = (soundfile.read(f"{name}.wav")[0] for name in ("best", "rnnoise"))
    pause = slice(RATE // 2, RATE * 9 // 10)
    assert -150 < db(best[pause]) < -70  # Only RNNoise has a gate by default.
    assert db(rnnoise[pause]) < -150


def test_rnnoise_plays_on_if_the_model_cannot_be_loaded(monkeypatch):
    monkeypatch.setattr(deep_filter, "load", deep_filter.load.__wrapped__)
    state, facts = reduce(with_effects("noise_removal"), ModelsFound((DEEP_FILTER_NET,))), []
    chooser = ModelChooser(Hosting(facts.append))
    chooser.follow(state.status.models.installed)
    assert [chooser.resolve(state.setup.chain[0]).values["model"] for _ in range(2)] == [RNNOISE, RNNOISE]
    (fact,) = facts
    status = reduce(state, fact).status
    assert status.models.installed == ()
    assert "RNNoise plays in its place" in status.notices[-1].text


def reading(load, xruns=0, model=DEEP_FILTER):
    return Telemetry(xruns=xruns, effects={1: {"model": model, "load": load, "latency": 1919}})


@pytest.mark.parametrize(
    ("looks", "too_slow"),
    [
        ([reading(1.2)] * BAD_CHECKS, True),
        ([reading(0.6, xruns) for xruns in range(10)], True),
        ([reading(0.6)] * 10, False),
        ([reading(0.1, xruns) for xruns in range(10)], False),
        ([reading(1.2, xruns, RNNOISE) for xruns in range(10)], False),
        ([reading(1.2), *[reading(0.2)] * 4] * 5, False),
    ],
    ids=["overloaded", "strained with dropouts", "strained alone", "dropouts of another cause", "rnnoise", "stalls"],
)
def test_only_a_lasting_overload_is_blamed_on_the_model(looks, too_slow):
    judge = SpeedJudge()
    assert [judge.look(STREAM, telemetry) for telemetry in looks][-1] is too_slow


def test_the_verdict_is_told_once_and_stands_until_the_block_changes():
    judge = SpeedJudge()
    assert [judge.look(STREAM, reading(load)) for load in [1.2] * BAD_CHECKS + [0.3] * 20][-1]
    assert not judge.look(Stream(RATE, 256, True), reading(0.3))
    state = reduce(with_status(fresh_state(), stream=STREAM), ModelSpeedJudged(True))
    assert state.status.models.larger_block == 128
    (notice,) = reduce(state, ModelSpeedJudged(True)).status.notices
    assert "RNNoise" in notice.text
    assert "larger buffer" in notice.text
