"""A file as an input."""

import itertools
from collections.abc import Callable, Sequence
from pathlib import Path

from dp.audio.link import Pump, ring_for
from dp.errors import DpError
from dp.state.event import Event
from dp.state.events.notices import Noticed

DEMO_VOICE = Path(__file__).parents[1] / "data" / "demo.ogg"
ALL_CHANNELS = (1, 2)  # The default choice of channels, which mixes a surround file down.


class FilePlayer(Pump):
    """Keeps a ring filled with a file, looped, at the ring's rate."""

    def __init__(
        self, path: Path, rate: int, tell: Callable[[Event], None], channels: Sequence[int] = ALL_CHANNELS
    ) -> None:
        from dp.audio.files import AudioFile

        self._tell, self._file = tell, AudioFile(path)
        # The choice of channels may be left over from a sound card, so tell the user what it does to this file.
        if tuple(channels) != ALL_CHANNELS and self._file.channels > 1:
            if max(channels) > self._file.channels:
                tell(Noticed("info", f"{path} has no channel {max(channels)}, so all of its channels play."))
            else:
                self._file.chosen = channels
                names = " and ".join(map(str, channels))
                tell(Noticed("info", f"Of the {self._file.channels} channels in {path}, dp plays {names}."))
        super().__init__("pull", ring_for(1, rate))

    def run(self) -> None:
        import soxr

        with self._file as file:
            resampler = soxr.ResampleStream(file.rate, self.ring.rate, 2) if file.rate != self.ring.rate else None
            for loop in itertools.count():
                piece = None
                for piece in file.pieces(file.rate // 10):
                    while self.ring.unread > self.ring.capacity // 2:
                        if self.closing.wait(0.1):
                            return
                    self.ring.push(resampler.resample_chunk(piece) if resampler else piece)
                if piece is None:
                    raise DpError(f"{file.path} holds no audio.")
                for remark in file.remarks() if loop == 0 else ():
                    self._tell(Noticed("warning", remark))
