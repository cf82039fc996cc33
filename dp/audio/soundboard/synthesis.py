"""The drums of the default profile."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Signal = NDArray[np.float64]
PEAK = 0.5


def _noise(time: Signal, low_hz: float, high_hz: float) -> Signal:
    spectrum = np.fft.rfft(np.random.default_rng(0).standard_normal(len(time)))
    hz = np.fft.rfftfreq(len(time), time[1]) + 1
    band = np.fft.irfft(spectrum / np.hypot(1, (low_hz / hz) ** 2) / np.hypot(1, (hz / high_hz) ** 2), len(time))
    return np.asarray(band / np.abs(band).max())


def _falling_tone(time: Signal, from_hz: float, to_hz: float, fall_s: float) -> Signal:
    return np.asarray(np.sin(2 * np.pi * (to_hz * time - (from_hz - to_hz) * fall_s * np.expm1(-time / fall_s))))


def _decay(time: Signal, seconds: float, start_s: float = 0) -> Signal:
    return np.asarray((time >= start_s) * np.exp(-np.abs(time - start_s) / seconds))


def _kick(time: Signal) -> Signal:
    return _falling_tone(time, 190, 50, 0.025) * _decay(time, 0.08) + 0.3 * _noise(time, 1500, 5000) * _decay(
        time, 0.004
    )


def _snare(time: Signal) -> Signal:
    return 0.6 * _falling_tone(time, 300, 185, 0.01) * _decay(time, 0.03) + _noise(time, 1200, 8000) * _decay(
        time, 0.05
    )


def _hat(time: Signal) -> Signal:
    return _noise(time, 7000, 16000) * _decay(time, 0.02)


def _clap(time: Signal) -> Signal:
    hands = _decay(time, 0.004) + _decay(time, 0.004, 0.009) + _decay(time, 0.04, 0.019)
    return _noise(time, 900, 3000) * hands


DRUMS: dict[str, tuple[Callable[[Signal], Signal], float]] = {
    "dp:kick": (_kick, 0.45),
    "dp:snare": (_snare, 0.3),
    "dp:hat": (_hat, 0.12),
    "dp:clap": (_clap, 0.25),
}


def synthesise(name: str, rate: int) -> NDArray[np.float32]:
    """Returns the named drum's audio, as frames by two channels."""
    drum, seconds = DRUMS[name]
    mono = drum(np.arange(round(seconds * rate), dtype=float) / rate)
    return np.repeat(mono[:, None] * PEAK / np.abs(mono).max(), 2, axis=1).astype(np.float32)
