import numpy as np
import pytest

from dp.effects.catalogue import CATALOGUE
from dp.effects.starters import STARTERS
from tests.support.rack import after, process, with_effects
from tests.support.sound import RATE, loudness, speech

LUFS_AND_CEILING = {"podcast": (-16, -1), "stream": (-14, -1), "call": (-18, -3), "radio": (-13, -1)}


@pytest.mark.parametrize("name", STARTERS)
def test_every_value_is_one_that_its_effect_takes(name):
    for effect in STARTERS[name].chain:
        assert effect.values.items() <= effect.settings(CATALOGUE[effect.kind]).items()


@pytest.mark.parametrize("name", STARTERS)
@pytest.mark.parametrize(("sentence", "spoken_lufs"), [(1, -36), (4, -20)])
def test_quiet_and_loud_speech_come_out_alike(name, sentence, spoken_lufs):
    state = with_effects(*(effect.kind for effect in STARTERS[name].chain))
    for index, effect in enumerate(STARTERS[name].chain):
        for parameter, value in effect.values.items():
            state = after(state, "set_parameter", index=index, name=parameter, value=value)
    heard = process(state, speech(sentence, spoken_lufs))
    lufs, ceiling_db = LUFS_AND_CEILING[name]
    assert loudness(heard[RATE // 2 :]) == pytest.approx(lufs, abs=1.5)
    assert ceiling_db - 9 < 20 * np.log10(np.abs(heard).max()) < ceiling_db + 0.001
