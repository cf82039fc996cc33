"""Where plugins live, and which files dp is willing to load."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from dp.errors import DpError
from dp.language import N_
from dp.state.model import PluginOptions

VST2_ENDING = {"win32": ".dll", "darwin": ".vst"}.get(sys.platform, ".so")
FORMATS = {".vst3": "VST3", **({".component": "AU"} if sys.platform == "darwin" else {}), VST2_ENDING: "VST2"}
DEEPEST = 8


class UntrustedError(DpError):
    pass


def standard_folders() -> list[Path]:
    if sys.platform == "win32":
        programs = Path(os.environ.get("PROGRAMFILES", r"C:\Program Files"))
        names = ["Common Files/VST3", "Common Files/VST2", "VSTPlugins", "Steinberg/VSTPlugins"]
        own = Path(os.environ.get("LOCALAPPDATA", Path.home()), "Programs/Common/VST3")
        return [*(programs / name for name in names), own]
    if sys.platform == "darwin":
        roots = (Path("/Library/Audio/Plug-Ins"), Path.home() / "Library/Audio/Plug-Ins")
        return [root / name for name in ("VST3", "Components", "VST") for root in roots]
    prefixes = (f"{Path.home()}/.", "/usr/lib/", "/usr/local/lib/", "/usr/lib64/")
    return [Path(prefix + name) for name in ("vst3", "vst", "lxvst") for prefix in prefixes]


def plugin_folders(options: PluginOptions) -> list[Path]:
    extra = (Path(os.path.expanduser(folder)) for folder in options.folders)  # noqa: PTH111
    return [*standard_folders(), *(folder for folder in extra if folder.is_absolute())]


def candidates(folder: Path, depth: int = 0) -> Iterator[Path]:
    """Yields the plugin files and bundles in a folder and its subfolders. It does not look inside a bundle."""
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        return
    for entry in entries:
        if entry.suffix.lower() in FORMATS:
            yield entry
        elif depth < DEEPEST and os.path.isdir(entry) and not folder.resolve().is_relative_to(entry.resolve()):  # noqa: PTH112
            yield from candidates(entry, depth + 1)


def locate(path: str, options: PluginOptions) -> Path:
    """The file to load. A preset from another machine gets this machine's plugin of the same file name."""
    folders, file = plugin_folders(options), Path(os.path.normpath(path))
    allowed = path in options.trusted or any(file.is_relative_to(folder) for folder in folders)
    # Even asking whether a network path exists sends Windows credentials to its host.
    may_look = file.is_absolute() and (allowed or not PureWindowsPath(path).drive.startswith("\\\\"))
    present = may_look and os.path.exists(file)  # noqa: PTH110  (Path.exists raises on a name that is too long)
    if present and allowed:
        if file.suffix.lower() not in FORMATS:
            raise DpError(f"{path} is not a plugin: its name does not end in {' or '.join(FORMATS)}.")
        return file
    name = PureWindowsPath(path).name.casefold()
    if twin := next((f for folder in folders for f in candidates(folder) if f.name.casefold() == name), None):
        return twin
    if present:
        raise UntrustedError(N_(f"{path} is outside the plugin folders. To load it: dp ctl trust_plugin index=N"))
    raise DpError(f"{path or 'Its file'} is not installed.")
