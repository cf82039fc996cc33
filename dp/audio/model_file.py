"""An installed model's file: a header, and the weights as the core lays them out. See docs/files.md."""

import struct
import zlib
from pathlib import Path

from dp.errors import DpError
from dp.folders import models_folder
from dp.language import N_

MAGIC, VERSION = b"DPMODEL\0", 1
HEADER = struct.Struct("<8sIII")  # Magic, version, the weights' length, and their CRC-32.
LARGEST = 16 * 2**20


def model_path(name: str) -> Path:
    # The version is in the name, so that releases with different formats can share a folder.
    return models_folder() / f"{name}.v{VERSION}.dpmodel"


def pack(weights: bytes) -> bytes:
    return HEADER.pack(MAGIC, VERSION, len(weights), zlib.crc32(weights)) + weights


def read_weights(name: str) -> bytes:
    path, advice = model_path(name), N_(f"Run `dp model install {name}`.")
    try:
        if not path.is_file():
            raise DpError(f"The model {name} is not installed in {path.parent}. {advice}")
        with path.open("rb") as file:
            header, weights = file.read(HEADER.size), file.read(LARGEST)
    except OSError as error:
        raise DpError(f"Cannot read {path}: {error.strerror}.") from None
    if not weights or header != HEADER.pack(MAGIC, VERSION, len(weights), zlib.crc32(weights)):
        raise DpError(f"{path} is damaged. {advice}")
    return weights
