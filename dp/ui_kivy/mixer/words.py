"""What the mixer's things are called."""

from dp.state.mixer import OFF_DB, Track, TrackKind, channels_in
from dp.state.outputs import FEED_LABELS

KINDS: dict[TrackKind, tuple[str, str]] = {
    "audio": ("Audio track", "A microphone, a device, a file or another program"),
    "group": ("Group bus", "One fader and one chain for several tracks"),
    "effect": ("Effect bus", "An effect that tracks share through sends"),
    "output": ("Output bus", "A finished mix, for the stream or for chat"),
}


def gain_text(db: float) -> str:
    return "silent" if db <= OFF_DB else f"{db:+.1f} dB"


def pan_text(pan: float) -> str:
    percent = round(100 * pan)
    return f"{'R' if percent > 0 else 'L'} {abs(percent)}" if percent else "centre"


def place_text(place: str) -> str:
    """For an input or an output."""
    if channels := channels_in(place):
        return f"Channel{'s' * (len(channels) - 1)} {place}"
    return FEED_LABELS.get(place, place)


def identity(track: Track) -> str:
    return f"{track.id} · {KINDS[track.kind][0]}"
