"""What the editors draw and say is true of the effects."""

import numpy as np
import pytest

from dp import icons
from dp.effects.catalogue import CATALOGUE
from dp.effects.editors.curves import band_response_db, output_db
from dp.effects.editors.descriptions import DESCRIPTIONS, STARTER_DESCRIPTIONS
from dp.effects.editors.graphs import BANDS, TRANSFERS
from dp.effects.editors.readouts import summary
from dp.effects.plugins.worker.typed_values import position_for
from dp.effects.starters import STARTERS
from dp.state.event import parse_action
from dp.state.quantities import without_idle_digits
from dp.state.reducer import attempt
from tests.support.editors import SHAPED
from tests.support.rack import after, process, with_effects
from tests.support.sound import RATE, db, silence, tone


def settings_of(state):
    effect = state.setup.chain[0]
    return effect.settings(CATALOGUE[effect.kind])


def test_every_effect_and_preset_has_a_line_and_an_icon():
    assert (DESCRIPTIONS.keys(), STARTER_DESCRIPTIONS.keys()) == (CATALOGUE.keys(), STARTERS.keys())
    assert {icon for icon, _ in (*DESCRIPTIONS.values(), *STARTER_DESCRIPTIONS.values())} <= icons.GLYPHS.keys()


@pytest.mark.parametrize("kind", BANDS)
def test_the_drawn_response_is_the_measured_one(kind):
    state, impulse = with_effects(kind, **SHAPED[kind]), silence(1.1)
    impulse[RATE // 10] = 0.1
    measured = np.fft.rfft(process(state, impulse)[RATE // 10 :, 0] / 0.1)
    frequencies = [30, 80, 200, 700, 2500, 6000, 15000]
    drawn = np.sum([band_response_db(band, settings_of(state), frequencies, RATE) for band in BANDS[kind]], axis=0)
    assert [db(abs(measured[hz])) for hz in frequencies] == pytest.approx(drawn, abs=0.05)


@pytest.mark.parametrize("kind", TRANSFERS)
def test_the_drawn_transfer_curve_is_the_measured_one(kind):
    state = with_effects(kind, **SHAPED[kind])
    for level in (-50, -31, -24, -8):
        audio = tone(0.4, 17011 if kind == "de_esser" else 997, 10 ** (level / 20))
        gain = db(process(state, audio)[-4800:-2400]) - db(audio)
        assert level + gain == pytest.approx(output_db(TRANSFERS[kind], settings_of(state), level), abs=0.5)


@pytest.mark.parametrize(
    ("kind", "values", "words"),
    [
        ("compressor", {"ratio": 3}, "Evens out loud and quiet words"),
        ("compressor", {"ratio": 4.5, "release_ms": 80}, "Ratio 4.5:1 · Release 80 ms"),
        ("eq", {"peak1_db": -2, "peak3_db": 3.5, "peak3_hz": 2500}, "-2 dB at 250 Hz · +3.5 dB at 2.5 kHz"),
        ("filter", {"high_pass": 0, "low_pass": 1}, "High-pass Off · Low-pass 16 kHz"),
        (
            "delay",
            {"time_ms": 9, "feedback": 1, "damping": 2, "mix": 3},
            "Time 9 ms · Feedback 1% · Damping 2% · 1 more",
        ),
    ],
)
def test_a_summary_has_what_differs_from_the_defaults(kind, values, words):
    state = with_effects(kind, **values)
    assert summary(state, state.setup.chain[0]) == words


@pytest.mark.parametrize(
    ("kind", "name", "text", "result"),
    [
        ("eq", "peak1_hz", " 2.5k", 2500),
        ("eq", "peak1_hz", "1,200 Hz", 1200),
        ("eq", "peak1_db", "\N{MINUS SIGN}3,5dB", -3.5),
        ("compressor", "ratio", "4:1", 4),
        ("compressor", "release_ms", "0,250 s", 250),
        ("reverb", "decay_s", "200 ms", 0.2),
        ("noise_removal", "strength", "light", 0),
        ("eq", "peak1_hz", "loud", "is not a number"),
        ("eq", "peak1_hz", "1e3", "is not a number"),
        ("eq", "peak1_db", "inf", "Peak 1 gain must be between"),
    ],
)
def test_a_typed_value_is_understood_or_refused_with_the_reason(kind, name, text, result):
    state, _, reason = attempt(
        with_effects(kind), parse_action("type_parameter", {"index": 0, "name": name, "text": text})
    )
    assert result in reason if isinstance(result, str) else settings_of(state)[name] == pytest.approx(result)


def test_several_parameters_are_one_edit_that_is_refused_whole_and_a_reset_clears_them():
    state = after(with_effects("eq"), "set_parameters", index=0, values={"peak1_hz": 300, "peak1_db": 4})
    assert state.setup.chain[0].values == {"peak1_hz": 300, "peak1_db": 4}
    assert (
        after(state, "undo").setup.chain[0].values
        == after(state, "reset_parameters", index=0).setup.chain[0].values
        == {}
    )
    refused = attempt(state, parse_action("set_parameters", {"index": 0, "values": {"peak1_db": 1, "peak1_hz": 1}}))
    assert (refused[0].setup, refused[1]) == (state.setup, "refused")


def test_a_plugins_text_loses_only_its_idle_digits():
    texts = ["10.000000 ms", "-0.000000 dB", "30.070002", "0.125000", "44100.000000 frames", "1.2.30", "Mode 1.50"]
    assert list(map(without_idle_digits, texts)) == ["10 ms", "0 dB", "30.07", "0.125", "44100 frames", *texts[-2:]]


def test_a_typed_value_is_found_on_a_scale_that_falls_changes_unit_or_ends_in_a_word():
    def text_at(position):
        hz = 20000 * 0.001**position
        return "Off" if position > 0.99 else f"{hz / 1000:.2f} kHz" if hz >= 1000 else f"{hz:.0f} Hz"

    assert [text_at(position_for(typed, "1.00 kHz", text_at)) for typed in ("440 Hz", "5", "99")] == [
        "440 Hz",
        "5.00 kHz",
        "20.00 kHz",
    ]
    assert position_for("3", "Sine", lambda position: "Sine") is None
