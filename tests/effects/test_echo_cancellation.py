import numpy as np
import pytest
import soundfile
import soxr

from dp.cli import main
from dp.state.devices import Device
from dp.state.edits import with_status
from dp.state.event import parse_action
from dp.state.reducer import attempt
from dp.state.snapshot import snapshot
from dp.state.speakers import CANCELLER, speaker_choices
from tests.support.rack import Rack, after, with_effects
from tests.support.room import echo_of, excess_db, talk
from tests.support.sound import db, noise, silence

RATE = 16000  # The sentences hold nothing higher, and it costs a third as much.
LATENCY = RATE // 100
VOICE, PLAYED = (1, 3), (0, 2, 4)  # Two sets of sentences.


def with_speakers(rate=RATE, block=1024):
    state = after(with_effects(), "safety_limiter_toggle", enabled=False)
    return Rack(after(state, "use_speakers"), rate, block, speakers=True)


def hear(rack, microphone, played):
    return rack.render(np.hstack([microphone, played]))


def late(sound):
    """As it comes out of the canceller."""
    return np.pad(sound, ((LATENCY, 0), (0, 0)))[: len(sound)]


def removed_db(echo, left, last_s=2, rate=RATE):
    return db(echo[-round(last_s * rate) :]) - db(left[-round(last_s * rate) :])


@pytest.fixture
def trained():
    """A rack that has heard six seconds of echo, and what the speakers play in all of twelve."""
    rack, played = with_speakers(), talk(12, PLAYED, RATE)
    hear(rack, echo_of(played, rate=RATE)[: 6 * RATE], played[: 6 * RATE])
    return rack, played


@pytest.mark.parametrize(
    ("delay_ms", "ppm", "rate"), [(3, 0, 16000), (500, 200, 48000), (120, -200, 44100), (40, 0, 96000)]
)
def test_it_finds_the_delay_and_follows_the_clock(delay_ms, ppm, rate):
    rack, played = with_speakers(rate), talk(8, PLAYED, rate)
    echo = echo_of(played, delay_ms, ppm, rate=rate)
    assert removed_db(echo, hear(rack, echo, played), rate=rate) > 25
    assert rack.reading(0, "echo_delay_ms") == pytest.approx(delay_ms, abs=5)
    assert rack.reading(0, "drift_ppm") == pytest.approx(ppm, abs=15)
    assert 0.0099 < rack.latency / rate <= 0.01


def test_the_voice_is_left_whole_while_both_sound(trained):
    rack, played = trained
    voice, echo = talk(6, VOICE, RATE), echo_of(played, rate=RATE)[6 * RATE :]
    assert removed_db(echo, hear(rack, voice + echo, played[6 * RATE :]) - late(voice), 6) > 22


@pytest.mark.parametrize(
    ("gain", "change"), [(3, {}), (0.3, {}), (1, {"seed": 1}), (1, {"delay_ms": 300}), (1, {"delay_ms": 10})]
)
def test_it_recovers_when_the_volume_the_room_or_the_delay_changes(trained, gain, change):
    rack, played = trained
    echo = gain * echo_of(played, rate=RATE, **change)[6 * RATE :]
    assert removed_db(echo, hear(rack, echo, played[6 * RATE :])) > 18


def test_each_side_of_a_stereo_pair_has_its_own_path():
    left, right = talk(10, PLAYED, RATE), talk(10, VOICE, RATE)
    echo = echo_of(left, rate=RATE) + echo_of(right, 42, seed=1, rate=RATE)
    assert removed_db(echo, hear(with_speakers(), echo, np.stack([left[:, 0], right[:, 0]], axis=1))) > 18


@pytest.mark.parametrize(
    "played", [silence(5, RATE), noise(5, rate=RATE), talk(5, PLAYED, RATE)], ids=["silent", "noise", "speech"]
)
def test_with_headphones_the_voice_passes_unchanged(played):
    voice = talk(5, VOICE, RATE)
    assert np.array_equal(hear(with_speakers(), voice, played), late(voice))


def test_plugging_in_headphones_does_not_leave_its_prediction_audible(trained):
    rack, played = trained
    voice = 0.1 * talk(6, VOICE, RATE)
    heard = hear(rack, voice, played[6 * RATE :])
    noticed = LATENCY + round(0.025 * RATE)
    assert db(heard[:noticed]) < db(echo_of(played, rate=RATE)[6 * RATE :][:noticed])
    assert np.array_equal(heard[noticed:], late(voice)[noticed:])


def test_an_echo_that_stops_at_its_loudest_leaves_no_burst(trained):
    rack, played = trained
    echo, window = echo_of(played, rate=RATE)[6 * RATE :], RATE // 50
    stop = max(range(RATE, 3 * RATE, window), key=lambda start: db(echo[start : start + window]))
    microphone = 0.001 * noise(6, rate=RATE)
    microphone[:stop] += echo[:stop]
    heard = hear(rack, microphone, played[6 * RATE :])[LATENCY:]
    assert db(heard[stop : stop + window]) < db(echo[stop : stop + window]) - 20


@pytest.mark.parametrize(("cause", "bound_db"), [("unplugged", 2.5), ("muted", 4)])
@pytest.mark.parametrize("stop_s", [0.7, 0.9, 1.1])
def test_the_voice_is_hardly_louder_when_the_echo_stops(trained, cause, bound_db, stop_s):
    rack, played = trained
    before = np.arange(len(played))[:, None] < (6 + stop_s) * RATE
    echo = echo_of(played, rate=RATE) * before
    if cause == "muted":  # The room rings on.
        echo = echo_of(played * before, rate=RATE) * 10 ** ((db(played) - db(played * before)) / 20)
    part = slice(6 * RATE, 9 * RATE)
    voice = 0.3 * talk(3, VOICE, RATE)
    heard = hear(rack, voice + echo[part], played[part])[LATENCY:]
    assert excess_db(heard, (voice + echo[part])[:-LATENCY], voice[:-LATENCY], RATE) < bound_db


@pytest.mark.parametrize("reading", [1, 4])
def test_learning_a_room_makes_nothing_louder(reading):
    played = talk(3, [reading], RATE)
    echo = echo_of(played, seed=1, rate=RATE)
    heard = hear(with_speakers(), echo, played)
    assert removed_db(echo, heard, 1) > 10
    assert excess_db(heard, late(echo), 0 * echo, RATE) < 0.5


def test_a_mute_keeps_the_room_and_none_of_the_sound(trained):
    rack, played = trained
    for _ in range(2):
        rack.act("input_mute_toggle")
        quiet = hear(rack, silence(0.1, RATE), silence(0.1, RATE))
    assert not quiet.any()
    echo = echo_of(played, rate=RATE)[: 2 * RATE]
    assert removed_db(echo, hear(rack, echo, played[: 2 * RATE])) > 20


@pytest.mark.parametrize("move", [("switch_preset_slot", {"slot": 1}), ("master_bypass", {}), ("mixer_toggle", {})])
def test_the_room_stays_learnt_whatever_happens_to_the_chain(trained, move):
    rack, played = trained
    rack.act(move[0], **move[1])
    echo = echo_of(played, rate=RATE)[6 * RATE : 7 * RATE]
    heard = hear(rack, echo, played[6 * RATE : 7 * RATE])
    assert 20 < removed_db(echo, heard, 0.5) < 80


def test_broken_samples_in_the_reference_do_no_lasting_harm(trained):
    rack, played = trained
    echo, spoilt = echo_of(played, rate=RATE)[6 * RATE :], played[6 * RATE :].copy()
    spoilt[100:104, 0] = np.nan, np.inf, 1e30, 400
    assert 20 < removed_db(echo, hear(rack, echo, spoilt)) < 80


def test_cancelling_does_not_depend_on_the_block_size():
    played = talk(2.5, PLAYED, RATE)
    echo = echo_of(played, 5, rate=RATE)
    heard = hear(with_speakers(block=4096), echo, played)
    assert removed_db(echo, heard, 0.5) > 6
    assert np.array_equal(heard, hear(with_speakers(block=37), echo, played))


def test_an_effect_placed_by_hand_takes_the_place_of_the_switchs_own():
    assert snapshot(with_effects("gain")).speakers == ""
    assert snapshot(after(with_effects("gain"), "use_speakers")).chain[0] is CANCELLER
    placed = with_effects("gain", "echo_cancellation")
    for state in (placed, after(placed, "use_speakers")):
        assert (snapshot(state).chain, snapshot(state).speakers) == (placed.setup.chain, "speakers:System default")


def test_a_send_stays_after_its_own_effect():
    state = after(after(with_effects("gain", "gate"), "mixer_toggle"), "add_track", kind="effect", name="Room")
    bus = state.setup.mixer.tracks[-1].id
    state = after(after(state, "set_send", track=1, to=bus, tap="after_effect", effect=0), "use_speakers")
    microphone = snapshot(state).mix.tracks[0]
    assert [effect.kind for effect in microphone.chain[: microphone.sends[0].effect + 1]] == [CANCELLER.kind, "gain"]


def test_the_speakers_are_an_output_or_else_a_loopback_input():
    linux = (Device("Desk Speakers", "PipeWire", 0, 2, 48000), Device("Yeti", "PipeWire", 2, 0, 48000))
    mac = (Device("MacBook Speakers", "Core Audio", 0, 2, 48000), Device("BlackHole 2ch", "Core Audio", 2, 2, 48000))
    for devices, part, reference in [
        (linux, "desk", "speakers:Desk Speakers"),
        (mac, "device:black", "device:BlackHole 2ch"),
    ]:
        state = after(with_status(with_effects(), available=devices), "select_speakers", output=part)
        assert state.preferences.speakers.output == speaker_choices(devices)[-1]
        assert snapshot(after(state, "use_speakers")).speakers == reference
        assert attempt(state, parse_action("select_speakers", {"output": "Yeti"}))[1] == "refused"


def test_dp_process_takes_a_speakers_file_of_any_rate_and_length(tmp_path, capsys):
    played, voice = talk(6, PLAYED, RATE), talk(1, VOICE, RATE)
    microphone, speakers, out, preset = (tmp_path / name for name in ("in.wav", "played.flac", "out.wav", "p.dppreset"))
    soundfile.write(microphone, np.concatenate([echo := echo_of(played, 0, rate=RATE), 0 * voice, voice]), RATE)
    soundfile.write(speakers, soxr.resample(played[:, 0], RATE, 44100), 44100)
    preset.write_text('{"version": 4, "type": "chain", "plugins": []}')

    def process(target):
        return main(list(map(str, ["process", microphone, target, "--speakers", speakers, "--preset", preset])))

    assert process(out) == 0
    assert "played.flac ends after 6.0 s" in capsys.readouterr().err
    heard = soundfile.read(out)[0]
    assert removed_db(echo, heard[: len(echo)]) > 20
    assert np.allclose(heard[-RATE:], voice * 10 ** (-0.3 / 20), atol=1e-3)
    assert process(speakers) != 0
    assert "is the speakers' file" in capsys.readouterr().err
