"""What "Add an effect" and the starting presets say about each choice."""

from typing import NamedTuple

from dp.language import N_


class Description(NamedTuple):
    icon: str
    line: str


CATEGORIES: dict[str, dict[str, Description]] = {
    N_("Clean up"): {
        "noise_removal": Description("sparkles", N_("Takes out fans, keys and the room")),
        "echo_cancellation": Description("speaker", N_("Takes out what your speakers play. Put it first")),
        "gate": Description("door-closed", N_("Turns the microphone down between phrases")),
        "filter": Description("funnel", N_("Cuts low rumble and high hiss")),
        "de_esser": Description("scissors", N_("Softens harsh S sounds")),
    },
    N_("Level"): {
        "auto_gain": Description("gauge", N_("Keeps you equally loud, near or far")),
        "compressor": Description("fold-vertical", N_("Evens out loud and quiet words")),
        "limiter": Description("arrow-up-to-line", N_("Keeps shouts from clipping")),
        "gain": Description("volume-2", N_("Makes it louder or quieter by a fixed amount")),
    },
    N_("Tone"): {
        "eq": Description("chart-spline", N_("Adds warmth or clarity, and takes out boom")),
        "parametric_eq": Description("sliders-vertical", N_("Up to 32 bands of any type")),
        "low_pass": Description("trending-down", N_("Muffles, as if through a wall")),
        "ladder": Description("activity", N_("A synthesiser's resonant filter")),
    },
    N_("Space"): {
        "reverb": Description("waves", N_("Puts you in a room or a hall")),
        "delay": Description("repeat", N_("Repeats what you say")),
        "chorus": Description("users", N_("Makes one voice sound like several")),
        "widener": Description("move-horizontal", N_("Spreads the sound from left to right")),
    },
    N_("Character"): {
        "distortion": Description("flame", N_("Adds grit, from warm to megaphone")),
        "bitcrush": Description("gamepad-2", N_("Sounds like an old games console")),
        "phaser": Description("audio-waveform", N_("A slow, swirling sweep")),
        "clipping": Description("zap", N_("Chops off peaks, for a harsh buzz")),
        "resample": Description("smartphone", N_("Sounds like a telephone call")),
        "mp3": Description("binary", N_("Sounds like a bad connection")),
    },
}
DESCRIPTIONS = {kind: description for kinds in CATEGORIES.values() for kind, description in kinds.items()}
PLUGIN_ICON = "plug"

STARTER_DESCRIPTIONS = {
    "podcast": Description("podcast", N_("Natural and even")),
    "stream": Description("video", N_("Cuts through a game")),
    "call": Description("message-circle", N_("Clear and light")),
    "radio": Description("radio", N_("Deep and dense")),
}


def icon_of(kind: str) -> str:
    return DESCRIPTIONS[kind].icon if kind in DESCRIPTIONS else PLUGIN_ICON
