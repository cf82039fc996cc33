"""Builds the receiver plugin, and puts it where OBS and DAWs look."""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock
from platformdirs import user_cache_path

from dp.errors import DpError
from dp.io.desktop.administrator import copy_as_administrator
from dp.language import N_

NAME = "dp-receiver"
# A wheel holds the sources beside this file. A checkout has them at its top.
_PACKAGED = Path(__file__).with_name("receiver")
SOURCES = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[3] / "receiver"

_GET_COMPILER = {
    "win32": "Install Visual Studio's C++ build tools.",
    "darwin": "Run: xcode-select --install",
}.get(sys.platform, "On Debian or Ubuntu: sudo apt install g++ make")
# Words in CMake's output, and what they mean.
_CAUSES = {
    ("CMAKE_C_COMPILER", "CMAKE_CXX_COMPILER", "CMAKE_MAKE_PROGRAM"): f"a C++ compiler. {_GET_COMPILER}",
    ("Could NOT find OpenGL", "Could NOT find X11"): (
        "the OpenGL and X11 headers. On Debian or Ubuntu: sudo apt install libgl-dev libx11-dev libxext-dev"
    ),
    ("dpf-populate",): (
        "the plugin framework DPF, and could not download it. Install git and go online, install "
        "Debian's dpf-source, or set DPF_DIR to a copy of https://github.com/DISTRHO/DPF"
    ),
}


class Place(NamedTuple):
    format: str
    file: str
    folder: Path
    obs_folder: Path | None = None  # Where OBS looks, if it does not look in the user's own folder.


def places(platform: str, home: Path, environment: Mapping[str, str]) -> list[Place]:
    if platform == "win32":
        common = Path(environment.get("LOCALAPPDATA", home / "AppData/Local")) / "Programs/Common"
        for_obs = Path(environment.get("PROGRAMFILES", "C:/Program Files")) / "VSTPlugins"
        vst2 = Place("VST2", f"{NAME}.dll", common / "VST2", for_obs)
        vst3, clap = common / "VST3", common / "CLAP"
    elif platform == "darwin":
        common = home / "Library/Audio/Plug-Ins"
        vst2 = Place("VST2", f"{NAME}.vst", common / "VST", Path("/Library/Audio/Plug-Ins/VST"))
        vst3, clap = common / "VST3", common / "CLAP"
    else:
        # With VST_PATH set, OBS looks nowhere else.
        searched = [Path(part) for part in environment.get("VST_PATH", "").split(":") if part]
        own = [folder for folder in searched if folder.is_relative_to(home)]
        folder = own[0] if own else home / ".vst"
        vst2 = Place("VST2", f"{NAME}.so", folder, searched[0] if searched and not own else None)
        vst3, clap = home / ".vst3", home / ".clap"
    return [
        vst2,
        Place("VST3", f"{NAME}.vst3", vst3),
        Place("CLAP", f"{NAME}.clap", clap),
        Place("Mono VST3", f"{NAME}-mono.vst3", vst3),
        Place("Mono CLAP", f"{NAME}-mono.clap", clap),
    ]


def _cmake(log: Path, *words: str | Path) -> None:
    # pip's cmake package puts cmake beside Python, in a folder that need not be on PATH.
    cmake = shutil.which("cmake") or shutil.which("cmake", path=Path(sys.executable).parent)
    if not cmake:
        raise DpError("Building the receiver needs CMake 3.20 or later. Run: pip install cmake")
    with log.open("wb") as output:
        if subprocess.run([cmake, *words], stdout=output, stderr=output, check=False).returncode == 0:
            return
    said = log.read_text(errors="replace")
    for signs, need in _CAUSES.items():
        if any(sign in said for sign in signs):
            raise DpError(f"Building the receiver needs {need}\nThe details are in {log}.")
    raise DpError(f"The receiver did not build. The details are in {log}.")


def _build(say: Callable[[str], None]) -> Path:
    """Returns the folder that holds the plugins. Only what has changed is built again."""
    # CMake ties a build folder to one source folder.
    key = hashlib.sha256(os.fsencode(SOURCES)).hexdigest()[:12]
    folder = user_cache_path("dp", appauthor=False) / f"receiver-{key}"
    folder.mkdir(parents=True, exist_ok=True)
    log, configured = folder / "build.log", folder / "configured"
    with FileLock(folder / "lock"):
        if not configured.exists():
            say(N_("Building the receiver. The first time takes about a minute."))
            (folder / "CMakeCache.txt").unlink(missing_ok=True)  # The cache would remember the missing dependency.
            _cmake(log, "-S", SOURCES, "-B", folder)
        configured.unlink(missing_ok=True)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(min(4, os.cpu_count() or 1))
        _cmake(log, "--build", folder, "--config", "Release", "--parallel", jobs)
        configured.touch()
    return folder / "bin"


def _copy(source: Path, target: Path) -> None:
    if source.is_dir():
        for child in source.iterdir():
            _copy(child, target / child.name)
        return
    # Copy and then rename, since writing into a plugin that a host has loaded would crash the host.
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.part")
    try:
        shutil.copy(source, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _put(built: Path, place: Place) -> str:
    source, remark = built / place.file, ""
    if place.obs_folder:
        try:
            _copy(source, place.obs_folder / place.file)
            return f"{place.format}: {place.obs_folder / place.file}"
        except OSError:
            remark = f"\n      For OBS, close it and copy that into {place.obs_folder} as an administrator."
    try:
        _copy(source, place.folder / place.file)
    except OSError as error:
        raise DpError(
            f"Cannot write {place.folder / place.file}: {error.strerror}. "
            "Close any program that has the plugin open, or choose another folder with --to."
        ) from None
    return f"{place.format}: {place.folder / place.file}{remark}"


def _plugins(say: Callable[[str], None]) -> Path:
    prebuilt = SOURCES / "prebuilt"
    try:
        return prebuilt if prebuilt.is_dir() else _build(say)
    except OSError as error:
        raise DpError(f"Cannot build the receiver: {error.strerror}: {error.filename}.") from None


def install(to: Path | None, say: Callable[[str], None]) -> None:
    """Installs every format: into `to`, or else each into its usual folder."""
    built = _plugins(say)
    for place in places(sys.platform, Path.home(), os.environ):
        say(_put(built, Place(place.format, place.file, to.expanduser().absolute()) if to else place))


def install_for_obs(say: Callable[[str], None]) -> None:
    """Installs the VST2 where OBS looks. If that folder is the administrator's, the system asks the user."""
    place = places(sys.platform, Path.home(), os.environ)[0]
    source, folder = _plugins(say) / place.file, place.obs_folder or place.folder
    try:
        _copy(source, folder / place.file)
    except OSError as error:
        if not copy_as_administrator(source, folder):
            advice = f"Close OBS and try again, or copy {source} there as an administrator."
            raise DpError(f"Cannot write to {folder}: {error.strerror}. {advice}") from None
