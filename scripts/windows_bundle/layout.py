"""Where the bundle's parts come from and where they go."""

import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = ROOT / "bundle" / "windows"
WORK = ROOT / "build" / "bundle"
TREE = WORK / "dp"  # What the user gets, from the zip and from the installer alike.
RUNTIME = TREE / "dp-runtime"
PACKAGES = RUNTIME / "Lib" / "site-packages"
PYTHON = f"python{sys.version_info.major}{sys.version_info.minor}"
MINGW = "x86_64-w64-mingw32"


def run(*words: str | Path, cwd: Path = ROOT) -> None:
    subprocess.run(words, check=True, cwd=cwd)


def empty_folder(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def remove(folder: Path, patterns: Iterable[str]) -> None:
    for path in [path for pattern in patterns for path in folder.glob(pattern)]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
