import numpy as np
import pytest

from dp.state.event import parse_action
from dp.state.reducer import attempt
from dp.state.soundboard import HOLD_PRESETS
from tests.support.lanes import Pads, sound_file, steady, with_lanes
from tests.support.mixing import mixer, move
from tests.support.rack import after
from tests.support.sound import RATE, click_db, db, noise, silence, tone

CURVES = {
    "linear": lambda start, end, t: start + (end - start) * t,
    "exponential": lambda start, end, t: start * (end / start) ** t,
    "s": lambda start, end, t: start + (end - start) * (3 * t**2 - 2 * t**3),
}


def held(effect, name, start, end, **more):
    return {"hold": {"effect": effect, "on": "microphone", "sweeps": {name: {"start": start, "end": end}}, **more}}


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("block", [64, 999])
def test_a_width_follows_its_curve_and_then_its_release(curve, block):
    lane = held("widener", "width", 20, 180, curve=curve, time_ms=400, release_ms=80, values={"spread": 0})
    pads, side = Pads(with_lanes(lane), block=block), steady(0.5) * np.float32([1, -1])
    pads.tap(0, down=True)
    width, time = 100 * pads.render(side)[:, 0] / 0.2, np.arange(len(side)) / RATE
    np.testing.assert_allclose(width[480:], CURVES[curve](20, 180, np.minimum(time / 0.4, 1))[480:], atol=6)
    assert pads.planner.key_rack.readings()["hold_depths"] == (1,)
    pads.tap(0, down=False)
    width = 100 * pads.render(side)[:, 0] / 0.2
    assert width[1920] == pytest.approx(140, abs=1)
    assert np.flatnonzero(width != width[-1])[-1] == pytest.approx(0.08 * RATE, abs=5)


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(("slope", "poles"), [(0, 1), (1, 2), (2, 4)])
def test_a_cutoff_follows_its_curve(curve, slope, poles):
    """The cutoff is worked out from how much of a tone above it gets through."""
    pads = Pads(with_lanes(held("low_pass", "cutoff_hz", 600, 2400, curve=curve, values={"slope": slope})))
    pads.tap(0, down=True)
    gain = np.sqrt(2 * np.mean(pads.render(tone(0.5, 3000))[:, 0].reshape(-1, 96) ** 2, axis=1)) / 0.2
    cutoff = RATE / np.pi * np.arctan(np.tan(np.pi * 3000 / RATE) / (1 / gain[10:] ** 2 - 1) ** (0.5 / poles))
    np.testing.assert_allclose(cutoff, CURVES[curve](600, 2400, np.linspace(0, 1, 250))[10:], rtol=0.04)


@pytest.mark.parametrize("preset", HOLD_PRESETS)
def test_a_preset_acts_only_while_held_and_comes_and_goes_without_a_click(preset):
    state = after(with_lanes(held("widener", "width", 0, 0)), "set_hold", lane="0", preset=preset)
    pads, hiss = Pads(state), noise(0.3) * np.float32([1, 0.5])
    assert np.array_equal(pads.render(hiss), hiss)
    pads.tap(0, down=True)
    assert db(pads.render(hiss) - hiss) > db(hiss) - 30
    pads.tap(0, down=False)
    assert np.array_equal(pads.render(hiss)[7200:], hiss[7200:])
    heard = []
    for number, piece in enumerate(np.split(tone(0.6), 12)):
        pads.tap(0, down=number % 2 == 1)
        heard.append(pads.render(piece))
    assert click_db(np.concatenate(heard)) < (-25 if preset == "bit_crusher" else -50)


@pytest.mark.parametrize(
    ("where", "left"),
    [
        ({"on": "lane", "lane": "0"}, 0.06),
        ({"on": "bus"}, 0.04),
        ({"on": "microphone"}, 0.03),
        ({"on": "track", "track": 2}, 0),
    ],
)
def test_it_acts_on_a_lane_a_bus_the_microphone_or_a_track(tmp_path, where, left):
    """No width at all silences whatever is the opposite on each side."""
    files = [sound_file(tmp_path, steady(0.2, n) * [1, -1], name=f"{n}.wav") for n in (0.01, 0.02)]
    pads = Pads(
        with_lanes(*({"sound": file} for file in files), held("widener", "width", 0, 0, **where), state=mixer())
    )
    for lane in range(3):
        pads.tap(lane, down=True)
    assert pads.render(steady(0.1, 0.04) * np.float32([1, -1]))[-1, 0] == pytest.approx(left, abs=1e-5)


def test_a_held_reverb_keeps_nothing_through_a_mute():
    pads = Pads(with_lanes(held("reverb", "mix", 50, 50, values={"decay_s": 10})))
    pads.tap(0, down=True)
    pads.render(tone(0.2))
    assert not pads.play(silence(0.4), [move("input_mute_toggle")] * 2)[6400 + 200 :].any()


@pytest.mark.parametrize(
    ("hold", "reason"),
    [
        (held("reverb", "size", 0, 1), "hold.sweeps has no 'size'"),
        (held("reverb", "mix", 0, 101), "hold.sweeps.mix must be from 0 to 100"),
        (held("low_pass", "slope", 0, 1), "hold.sweeps.slope cannot be swept"),
        (held("reverb", "mix", 0, 1, lane="Bass"), "hold.lane must name a lane"),
    ],
)
def test_a_bad_hold_is_refused_by_lane_and_field(hold, reason):
    _, outcome, said = attempt(with_lanes({}, {}), parse_action("set_hold", {"lane": "1", **hold}))
    assert (outcome, said[: 12 + len(reason)]) == ("refused", f"lane 2 (1): {reason}")
