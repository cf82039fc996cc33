"""Noise Removal: RNNoise or DeepFilterNet3, and a gate that follows the model's voice detector."""

from attrs import evolve

from dp.effects.built_in import BuiltIn, Stage, Values, db_to_gain, switch
from dp.state.effect import Effect, EffectType, Parameter

KIND = "noise_removal"
VOICE_THRESHOLDS = (0.5, 0.7, 0.9)
AGGRESSIVE = 2
BEST_INSTALLED, RNNOISE, DEEP_FILTER = range(3)
NO_LIMIT_DB = 100.0
RNNOISE_NODE = "denoise"
DEEP_FILTER_NODES = ("deep_filter_40ms", "deep_filter_30ms", "deep_filter_20ms")

MODEL = Parameter("model", "Model", 0.0, 2.0, 0.0, choices=("Best installed", "RNNoise", "DeepFilterNet3"))
DELAY = Parameter("delay", "DeepFilterNet3 delay", 0.0, 2.0, 0.0, choices=("40 ms", "30 ms", "20 ms"))


def _choice(values: Values, parameter: Parameter) -> int:
    return int(parameter.nearest(values.get(parameter.name, parameter.default)))


def chosen_model(effect: Effect) -> int:
    return _choice(effect.values, MODEL)


def wants_deep_filter(effect: Effect) -> bool:
    return effect.kind == KIND and chosen_model(effect) != RNNOISE


def with_model(effect: Effect, model: int) -> Effect:
    return evolve(effect, values={**effect.values, MODEL.name: float(model)})


def node_kind(values: Values) -> str:
    """The native node for these values. The planner has already turned Best installed into DeepFilterNet3 if it can."""
    return DEEP_FILTER_NODES[_choice(values, DELAY)] if _choice(values, MODEL) == DEEP_FILTER else RNNOISE_NODE


def _stages(values: Values, rate: int) -> list[Stage]:
    node, strength, limit_db = node_kind(values), int(values["strength"]), values["limit_db"]
    # Mixing the original back in, that many decibels down, is what limits the cut.
    original = db_to_gain(-limit_db) if limit_db < NO_LIMIT_DB else 0
    args = {
        "amount": values["amount"] / 100 * (1 - original),
        "voice_threshold": values["voice_threshold"] or VOICE_THRESHOLDS[strength],
        "gate": bool(values["gate" if node == RNNOISE_NODE else "deep_filter_gate"]),
        "keep_onsets": strength != AGGRESSIVE,
        "keep_loud": bool(values["keep_loud"]),
    }
    return [Stage(node, args)]


NOISE_REMOVAL = BuiltIn(
    EffectType(
        "Noise Removal",
        (
            Parameter("strength", "Strength", 0.0, 2.0, 1.0, choices=("Light", "Standard", "Aggressive")),
            Parameter("amount", "Amount", 0.0, 100.0, 100.0, "%"),
            switch("gate", "Gate with RNNoise", on=True),
            switch("keep_loud", "Keep laughing and singing", on=False),
            Parameter("voice_threshold", "Gate at (0: automatic)", 0.0, 1.0, 0.0),
            MODEL,
            DELAY,
            Parameter("limit_db", "Cut noise by at most", 0.0, NO_LIMIT_DB, NO_LIMIT_DB, "dB"),
            switch("deep_filter_gate", "Gate with DeepFilterNet3", on=False),
        ),
    ),
    _stages,
    gauges=("voice", "networks", "load", "model"),
)
