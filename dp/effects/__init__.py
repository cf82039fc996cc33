"""The effect catalogue: each effect's parameters, and the native nodes that realise them."""

from dp.effects.auto_gain import AUTO_GAIN
from dp.effects.built_in import BuiltIn
from dp.effects.filter import FILTER
from dp.effects.noise_removal import NOISE_REMOVAL
from dp.state.effect import Catalogue

BUILT_INS: dict[str, BuiltIn] = {
    "filter": FILTER,
    "noise_removal": NOISE_REMOVAL,
    "auto_gain": AUTO_GAIN,
}
CATALOGUE: Catalogue = {kind: built_in.type for kind, built_in in BUILT_INS.items()}
