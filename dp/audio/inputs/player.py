"""A file as an input."""

from pathlib import Path

from dp.audio.link import Pump, ring_for
from dp.errors import DpError

DEMO_VOICE = Path(__file__).parents[1] / "data" / "demo.ogg"


class FilePlayer(Pump):
    """Keeps a ring filled with a file, looped, at the ring's rate."""

    def __init__(self, path: Path, rate: int) -> None:
        from dp.audio.files import AudioFile

        self._file = AudioFile(path)
        super().__init__("pull", ring_for(1, rate))

    def run(self) -> None:
        import soxr

        with self._file as file:
            resampler = soxr.ResampleStream(file.rate, self.ring.rate, 2) if file.rate != self.ring.rate else None
            while True:
                piece = None
                for piece in file.pieces(file.rate // 10):
                    while self.ring.unread > self.ring.capacity // 2:
                        if self.closing.wait(0.1):
                            return
                    self.ring.push(resampler.resample_chunk(piece) if resampler else piece)
                if piece is None:
                    raise DpError(f"{file.path} holds no audio.")
