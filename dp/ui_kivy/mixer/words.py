"""Display text for the mixer: track kinds, gain, pan, inputs, outputs and effects."""

from dp.language import N_, tr, trn
from dp.state.effect import Effect
from dp.state.mixer import OFF_DB, Track, TrackKind, channels_in
from dp.state.model import AppState
from dp.state.outputs import FEED_LABELS

KINDS: dict[TrackKind, tuple[str, str]] = {
    "audio": (N_("Audio track"), N_("A microphone, a device, a file or another program")),
    "group": (N_("Group bus"), N_("One fader and one chain for several tracks")),
    "effect": (N_("Effect bus"), N_("An effect that tracks share through sends")),
    "output": (N_("Output bus"), N_("A finished mix, for the stream or for chat")),
}
KIND_WORDS = {"audio": N_("audio"), "group": N_("group"), "effect": N_("effect"), "output": N_("output")}


def gain_text(db: float) -> str:
    return tr("silent") if db <= OFF_DB else f"{db:+.1f} dB"


def pan_text(pan: float) -> str:
    percent = round(100 * pan)
    return f"{'R' if percent > 0 else 'L'} {abs(percent)}" if percent else tr("centre")


def place_text(place: str) -> str:
    """Returns the label of a track's input or output, such as "Channels 1-2" or "Headphones"."""
    if channels := channels_in(place):
        return trn("Channel {place}", "Channels {place}", len(channels), place=place)
    return tr(FEED_LABELS[place]) if place in FEED_LABELS else place


def identity(track: Track) -> str:
    return f"{track.id} · {tr(KINDS[track.kind][0])}"


def effect_text(state: AppState, effect: Effect) -> str:
    label = effect.label(state.catalogue)
    return label if effect.name or effect.plugin else tr(label)
