"""Fetches a model's archive, checks it, converts it and stores it."""

import hashlib
import os
import time
from collections.abc import Callable
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError, URLError

from dp.audio.model_file import model_path, pack
from dp.errors import DpError
from dp.io.formats.atomic import write_atomically
from dp.io.models.deepfilternet import convert
from dp.io.models.installed import LONGEST_DOWNLOAD_S, RELEASES, Release
from dp.io.web import open_address
from dp.state.noise_models import ModelName

STALL_S = 20


def _is_genuine(archive: bytes | bytearray, release: Release) -> bool:
    return hashlib.sha256(archive).hexdigest() == release.sha256


def _read(path: Path, release: Release) -> bytes:
    try:
        with path.open("rb") as file:
            archive = file.read(release.size + 1)
    except OSError as error:
        raise DpError(f"Cannot read {path}: {error.strerror}.") from None
    if not _is_genuine(archive, release):
        raise DpError(f"{path} is not {release.label}'s archive: its SHA-256 differs. Get it from {release.address}")
    return archive


def _download(name: ModelName, release: Release, progress: Callable[[int], None]) -> bytes:
    address = os.environ.get("DP_MODEL_ADDRESS") or release.address

    def failure(cause: object) -> DpError:
        advice = f"Try again, or get {release.address} yourself and run `dp model install {name} --from FILE`."
        return DpError(f"Cannot download {release.label}: {cause}. {advice}")

    archive, deadline = bytearray(), time.monotonic() + LONGEST_DOWNLOAD_S
    try:
        with open_address(address, STALL_S) as response:
            while len(archive) <= release.size and (chunk := response.read1(1 << 16)):
                archive += chunk
                progress(min(len(archive), release.size))
                if time.monotonic() > deadline:
                    raise TimeoutError
    except HTTPError as refusal:
        raise failure(f"the server answered {refusal.code}") from None
    except URLError as error:
        raise failure(f"no connection ({getattr(error.reason, 'strerror', None) or error.reason})") from None
    except TimeoutError:
        raise failure("the server stopped sending") from None
    except (OSError, HTTPException):
        raise failure("the connection broke") from None
    except ValueError as error:
        raise failure(error) from None
    if len(archive) < release.size:
        raise failure(f"only {len(archive):,} of {release.size:,} bytes arrived")
    if not _is_genuine(archive, release):
        raise failure("what arrived has the wrong SHA-256")
    return bytes(archive)


def install(name: ModelName, source: Path | None = None, progress: Callable[[int], None] = lambda _: None) -> Path:
    """Installs a model from `source`, or by download, telling `progress` the bytes so far. Failure changes nothing."""
    release, path = RELEASES[name], model_path(name)
    archive = _read(source, release) if source else _download(name, release, progress)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DpError(f"Cannot make the folder {path.parent}: {error.strerror}.") from None
    write_atomically(path, pack(convert(archive)), mode=0o644)
    return path
