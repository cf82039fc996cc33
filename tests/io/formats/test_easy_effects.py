import json

import numpy as np
import pytest
from scipy import signal

from dp.state.codec import InvalidError
from tests.io.formats.test_eq_text import imported
from tests.support.filters import assert_response, cookbook
from tests.support.sound import RATE


def preset(**plugins):
    instances = {f"{name}#0": {k.replace("_", "-"): v for k, v in each.items()} for name, each in plugins.items()}
    return json.dumps({"input": {"blocklist": [], "plugins_order": list(instances), **instances}})


def equalizer(*bands, **more):
    return preset(equalizer={"num_bands": len(bands), "left": {f"band{n}": b for n, b in enumerate(bands)}, **more})


def digital(top, bottom, hz):
    """From an analogue section whose frequency is 1, with the highest power of s first."""
    return signal.bilinear(top, bottom, 0.5 / np.tan(np.pi * hz / RATE))


def test_a_voice_chain_keeps_its_order_and_main_controls_and_the_rest_is_reported():
    state, remarks = imported(
        preset(
            deepfilternet={"attenuation_limit": 30},
            gate={"curve_threshold": -40, "reduction": -18, "bypass": True},
            exciter={},
            compressor={"threshold": -18, "ratio": 50, "makeup": -2, "input_gain": 3, "dry": -6},
            limiter={"threshold": -1.5, "gain_boost": False},
        )
    )
    removal, gate, before, compressor, after, limiter = state.setup.chain
    assert (removal.kind, removal.values["limit_db"]) == ("noise_removal", 30)
    assert (gate.bypassed, gate.values["threshold_db"], gate.values["range_db"]) == (True, -40, 18)
    assert (before.values, after.values) == ({"gain_db": 3}, {"gain_db": -2})
    assert [compressor.values[name] for name in ("threshold_db", "ratio", "knee_db", "makeup_db")] == [-18, 20, 12, 0]
    assert limiter.values == {"ceiling_db": -1.5}
    assert remarks[:3] == [
        "exciter#0 is left out: dp has no such effect.",
        "compressor#0: Ratio is 20, the nearest to 50 that dp allows.",
        "compressor#0: dp has nothing for dry.",
    ]


@pytest.mark.parametrize(
    "plugin", ["autogain", "deesser", "echo_canceller", "maximizer", "reverb", "rnnoise", "speex", "filter"]
)
def test_a_plugin_with_no_settings_has_easy_effects_defaults(plugin):
    state, remarks = imported(preset(**{plugin: {}}))
    assert len(state.setup.chain) == 1
    assert not any(plugin in remark for remark in remarks)


def test_an_equalizer_has_the_response_of_lsps_sections():
    state, remarks = imported(
        equalizer(
            {"type": "Hi-pass", "frequency": 80, "q": 0.5, "slope": "x2"},
            {"type": "Bell", "frequency": 300, "gain": -6, "q": 1.5},
            {"type": "Bell", "frequency": 3000, "gain": 3, "q": 2, "mode": "APO (DR)"},
            {"type": "Bell", "frequency": 900, "gain": 9, "mute": True},
            {"type": "Allpass"},
            input_gain=-1,
            output_gain=-2,
        )
    )
    gain = 10 ** (-6 / 20)
    width = 2 * (gain + 1 / gain) / (1 + 2 * 1.5)
    bell = digital([1, width * np.sin(np.arctan(gain)), 1], [1, width * np.cos(np.arctan(gain)), 1], 300)
    high_pass = digital([1, 0, 0], [1, 2 / 1.5, 1], 80)
    assert_response(state, [high_pass, high_pass, bell, cookbook("peak", 3000, 3, 2)], -3)
    assert remarks == ["equalizer#0: band 5 is left out: dp has no Allpass filter."]


@pytest.mark.parametrize(
    ("plugins", "message"), [({"pitch": {}}, "no use for any"), ({"gate": {"attack": "x"}}, "gate#0.attack must be")]
)
def test_a_preset_that_cannot_be_used_is_refused(plugins, message):
    with pytest.raises(InvalidError, match=message):
        imported(preset(**plugins))
