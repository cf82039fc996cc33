"""Echo Cancellation: subtracts what the loudspeakers play. It finds the delay and the room by itself."""

from dp.effects.built_in import BuiltIn, Stage
from dp.state.effect import EffectType

ECHO_CANCELLATION = BuiltIn(
    EffectType("Echo Cancellation", ()),
    lambda _values, _rate: [Stage("echo_canceller", {})],
    gauges=("echo_removed_db", "echo_delay_ms", "drift_ppm"),
    hears_speakers=True,
)
