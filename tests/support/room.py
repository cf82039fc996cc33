"""A simulated loudspeaker in a simulated room."""

import numpy as np
import soxr
from scipy import ndimage, signal

from tests.support.sound import RATE, db, speech, stereo


def talk(seconds, readings, rate=RATE):
    """Sentences without a pause between them."""
    return stereo(np.resize(np.concatenate([speech(n, rate=rate)[:, 0] for n in readings]), round(seconds * rate)))


def room(seed=0, rate=RATE, reverb_s=0.4):
    """An impulse response: the direct sound, and reverberation of about the same energy."""
    time = np.arange(round(reverb_s * rate)) / rate
    tail = np.random.default_rng(seed).standard_normal(len(time)) * 10 ** (-3 * time / reverb_s) * (time > 0.003)
    return signal.unit_impulse(len(time)) + tail / np.linalg.norm(tail)


def excess_db(heard, microphone, voice, rate=RATE):
    """By how much the worst 20 ms of `heard` is louder than both the microphone and the voice in it.

    An echo can cancel part of the voice, and then the voice alone is rightly louder than the microphone.
    """
    heard, microphone, voice = (
        ndimage.uniform_filter1d(np.float64(sound[:, 0]) ** 2, rate // 50) + 1e-9
        for sound in (heard, microphone, voice)
    )
    return 10 * np.log10(np.max(heard / np.maximum(microphone, voice)))


def echo_of(played, delay_ms=40, ppm=0, seed=0, rate=RATE):
    """What a mono microphone hears of the left side of `played`, at the same level. `ppm` is its clock's excess."""
    drifted = soxr.resample(played[:, 0], rate, rate * (1 + ppm * 1e-6)) if ppm else played[:, 0]
    heard = signal.oaconvolve(np.pad(drifted, (round(delay_ms * rate / 1000), 0)), room(seed, rate))[: len(played)]
    return stereo(heard * 10 ** ((db(played) - db(heard)) / 20))
