"""What the engine measures for display, only while a client watches."""

from attrs import frozen

SILENCE_DB = -100.0
SPECTRUM_HZ = tuple(40 * 2 ** (band / 6) for band in range(54))  # Where each band starts.
MOST_WATCHED_EFFECTS = 8


@frozen
class Loudness:
    """Loudness and true peak, as ITU-R BS.1770 measures them."""

    momentary_lufs: float = SILENCE_DB  # Over 0.4 s.
    average_lufs: float = SILENCE_DB  # Over 10 s, gated so that pauses do not count.
    true_peak_db: float = SILENCE_DB  # Over 3 s.


@frozen
class Analysis:
    """The spectrum, levels and loudness of the sound at one point in the chain."""

    spectrum: tuple[int, ...] = ()  # In dB, for the bands of SPECTRUM_HZ.
    peak_db: float = SILENCE_DB  # Both levels are since the last reading.
    rms_db: float = SILENCE_DB
    loudness: Loudness = Loudness()


@frozen
class EffectAnalysis:
    effect: int  # Its id.
    before: Analysis = Analysis()
    after: Analysis = Analysis()
