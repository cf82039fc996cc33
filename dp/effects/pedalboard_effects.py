"""The effects of pedalboard's that can run live and that dp has no native form of.

They run in a plugin process. PitchShift and GSMFullRateCompressor are left out: given small blocks, they
fall silent. So is Convolution, which needs a file.
"""

from typing import NamedTuple

from dp.state.effect import EffectType, Parameter


class PedalboardEffect(NamedTuple):
    class_name: str
    type: EffectType  # Its parameters have the names of pedalboard's attributes.


PEDALBOARD_EFFECTS = {
    "phaser": PedalboardEffect(
        "Phaser",
        EffectType(
            "Phaser",
            (
                Parameter("rate_hz", "Rate", 0.05, 10.0, 0.8, "Hz", logarithmic=True),
                Parameter("depth", "Depth", 0.0, 1.0, 0.5),
                Parameter("centre_frequency_hz", "Centre", 100.0, 7000.0, 1300.0, "Hz", logarithmic=True),
                Parameter("feedback", "Feedback", -0.9, 0.9, 0.0),
                Parameter("mix", "Mix", 0.0, 1.0, 0.5),
            ),
        ),
    ),
    "ladder": PedalboardEffect(
        "LadderFilter",
        EffectType(
            "Ladder Filter",
            (
                Parameter("cutoff_hz", "Cutoff", 50.0, 7000.0, 2000.0, "Hz", logarithmic=True),
                Parameter("resonance", "Resonance", 0.0, 0.95, 0.2),
                Parameter("drive", "Drive", 1.0, 10.0, 1.0),
            ),
        ),
    ),
    "clipping": PedalboardEffect(
        "Clipping", EffectType("Hard Clip", (Parameter("threshold_db", "Threshold", -40.0, 0.0, -6.0, "dB"),))
    ),
    "resample": PedalboardEffect("Resample", EffectType("Lo-fi (8 kHz)", ())),
    "mp3": PedalboardEffect("MP3Compressor", EffectType("MP3 Artefacts", ())),
}
