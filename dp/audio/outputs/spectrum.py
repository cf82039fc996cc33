"""A spectrum of a bus, for display."""

from dp.audio.link import Link, Pump, ring_for
from dp.audio.outputs.request import Request
from dp.state.snapshot import SILENCE_DB, SPECTRUM_HZ

WINDOW_S, PERIOD_S = 0.08, 0.05


class Spectrum(Pump):
    def __init__(self, rate: int) -> None:
        self.bands: tuple[int, ...] = ()  # The peak of each, in dB.
        super().__init__("push", ring_for(0.5, rate))

    def run(self) -> None:
        import numpy as np

        latest = np.zeros(round(WINDOW_S * self.ring.rate), np.float32)
        window = np.hanning(len(latest)) * 4 / len(latest)
        edges = np.minimum(np.rint(np.array(SPECTRUM_HZ) * WINDOW_S), len(latest) // 2).astype(int)
        while not self.closing.wait(PERIOD_S):
            new = np.frombuffer(self.ring.pull(self.ring.unread), np.float32)
            latest = np.concatenate([latest, (new[::2] + new[1::2]) / 2])[-len(latest) :]
            peaks = np.maximum.reduceat(np.abs(np.fft.rfft(latest * window)), edges)
            self.bands = tuple(np.rint(20 * np.log10(np.maximum(peaks, 10 ** (SILENCE_DB / 20)))).astype(int).tolist())


def open_link(request: Request) -> Link:
    return Spectrum(request.rate)
