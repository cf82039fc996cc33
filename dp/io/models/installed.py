"""Which models there are, and which of them are installed."""

import contextlib
from typing import NamedTuple

from dp.audio.model_file import model_path, read_weights
from dp.errors import DpError
from dp.state.noise_models import DEEP_FILTER_NET, ModelName

LONGEST_DOWNLOAD_S = 30 * 60


class Release(NamedTuple):
    """An archive as its makers publish it."""

    label: str
    address: str
    size: int
    sha256: str


RELEASES: dict[ModelName, Release] = {
    DEEP_FILTER_NET: Release(
        "DeepFilterNet3",
        "https://raw.githubusercontent.com/Rikorose/DeepFilterNet/v0.5.6/models/DeepFilterNet3_onnx.tar.gz",
        7983136,
        "c94d91f70911001c946e0fabb4aa9adc37045f45a03b56008cb0c8244cb63616",
    )
}


def installed_models() -> tuple[ModelName, ...]:
    """The models whose file is present and undamaged. It reads each file to check."""
    found = []
    for name in RELEASES:
        with contextlib.suppress(DpError):
            read_weights(name)
            found.append(name)
    return tuple(found)


def file_stamps() -> list[tuple[int, int]]:
    """A cheap value that changes when a model's file does."""
    stamps = []
    for name in RELEASES:
        with contextlib.suppress(OSError):
            status = model_path(name).stat()
            stamps.append((status.st_mtime_ns, status.st_size))
    return stamps
