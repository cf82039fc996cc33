"""The effect catalogue: each effect's parameters, and the native nodes that realise them."""

from dp.effects.auto_gain import AUTO_GAIN
from dp.effects.bitcrush import BITCRUSH
from dp.effects.built_in import BuiltIn
from dp.effects.chorus import CHORUS
from dp.effects.compressor import COMPRESSOR
from dp.effects.de_esser import DE_ESSER
from dp.effects.delay import DELAY
from dp.effects.distortion import DISTORTION
from dp.effects.echo_cancellation import ECHO_CANCELLATION
from dp.effects.eq import EQ
from dp.effects.filter import FILTER
from dp.effects.gain import GAIN
from dp.effects.gate import GATE
from dp.effects.limiter import LIMITER
from dp.effects.low_pass import LOW_PASS
from dp.effects.noise_removal import NOISE_REMOVAL
from dp.effects.parametric_eq import PARAMETRIC_EQ
from dp.effects.pedalboard_effects import PEDALBOARD_EFFECTS
from dp.effects.reverb import REVERB
from dp.effects.widener import WIDENER
from dp.state.effect import Catalogue

BUILT_INS: dict[str, BuiltIn] = {
    "filter": FILTER,
    "noise_removal": NOISE_REMOVAL,
    "auto_gain": AUTO_GAIN,
    "gate": GATE,
    "eq": EQ,
    "compressor": COMPRESSOR,
    "de_esser": DE_ESSER,
    "limiter": LIMITER,
    "delay": DELAY,
    "reverb": REVERB,
    "chorus": CHORUS,
    "low_pass": LOW_PASS,
    "bitcrush": BITCRUSH,
    "widener": WIDENER,
    "distortion": DISTORTION,
    "gain": GAIN,
    "echo_cancellation": ECHO_CANCELLATION,
    "parametric_eq": PARAMETRIC_EQ,
}
CATALOGUE: Catalogue = {kind: built_in.type for kind, built_in in (BUILT_INS | PEDALBOARD_EFFECTS).items()}
