"""Signals, and measures of them."""

import functools
import io
import subprocess
from pathlib import Path

import numpy as np
import pyloudnorm
import soundfile
from scipy import signal

RATE = 48000
READINGS = Path("/usr/share/pocketsphinx/test/data/librivox")


def stereo(mono):
    return np.stack([mono, mono], axis=1).astype(np.float32)


def silence(seconds, rate=RATE):
    return np.zeros((round(seconds * rate), 2), np.float32)


def tone(seconds, hz=220, level=0.2, rate=RATE):
    return stereo(level * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate))


def noise(seconds, level=0.05, rate=RATE, seed=1):
    return stereo(np.random.default_rng(seed).normal(0, level, round(seconds * rate)))


def fan(seconds, level, rate=RATE):
    rumble = signal.sosfilt(signal.butter(1, 400, fs=rate, output="sos"), noise(seconds, rate=rate)[:, 0])
    return stereo(level * rumble / rumble.std())


@functools.cache
def _reading(number, rate, folder=READINGS):
    samples, own_rate = soundfile.read(sorted(folder.glob("*.wav"))[number])
    samples = signal.resample_poly(samples - samples.mean(), rate, own_rate)
    loud = np.flatnonzero(np.abs(samples) > 0.08 * np.abs(samples).max())
    return stereo(samples[loud[0] : loud[-1]])


def speech(number=1, lufs=-26, rate=RATE):
    """One of five read sentences, with no silence at either end."""
    samples = _reading(number, rate)
    return samples * np.float32(10 ** ((lufs - loudness(samples, rate)) / 20))


def cards(number=1, lufs=-26, rate=RATE):
    """One of five short phrases by another speaker."""
    samples = _reading(number, rate, READINGS.with_name("cards"))
    return samples * np.float32(10 ** ((lufs - loudness(samples, rate)) / 20))


def spoken(text, voice="en-us"):
    wav = subprocess.run(["espeak-ng", "-v", voice, "--stdout", text], capture_output=True, check=True).stdout
    samples, rate = soundfile.read(io.BytesIO(wav))
    samples = signal.resample_poly(samples, RATE, rate)
    return stereo(0.4 * samples[np.flatnonzero(np.abs(samples) > 0.003)[0] :])


def db(samples):
    return 10 * np.log10(np.mean(np.square(samples, dtype=float)) + 1e-20)


def loudness(samples, rate=RATE):
    return pyloudnorm.Meter(rate).integrated_loudness(samples)


def click_db(samples, level=0.2, rate=RATE):
    """The highest peak above 4 kHz, against a low tone of `level`."""
    treble = signal.sosfilt(signal.butter(6, 4000, "highpass", fs=rate, output="sos"), samples, axis=0)
    return 20 * np.log10(np.abs(treble[2000:]).max() / level + 1e-12)


def lag(early, late):
    return int(np.argmax(signal.correlate(late[:, 0], early[:, 0], method="fft"))) - len(early) + 1


def pitch(samples, rate=RATE):
    spectrum = np.abs(np.fft.rfft(samples[:, 0] * np.hanning(len(samples))))
    return np.argmax(spectrum) * rate / len(samples)


def level_at(samples, hz, rate=RATE):
    window = np.hanning(len(samples))
    found = abs(np.sum(samples[:, 0] * window * np.exp(-2j * np.pi * hz * np.arange(len(samples)) / rate)))
    return 2 * found / window.sum()


def is_tone(samples, hz, level=0.2, rate=RATE):
    """Whether the tone is in there, at about that level."""
    return 0.85 * level < level_at(samples, hz, rate) < 1.05 * level
