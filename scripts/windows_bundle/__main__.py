import shutil
import zipfile
from pathlib import Path

from dp import __version__
from dp.folders import PORTABLE_FLAG
from scripts.windows_bundle import interpreter, launchers, licences, packages
from scripts.windows_bundle.layout import ROOT, RUNTIME, SOURCES, TREE, empty_folder, remove, run

DIST = ROOT / "dist"
LARGEST_ZIP = 100_000_000


def assemble() -> None:
    empty_folder(TREE)
    RUNTIME.mkdir()
    python = interpreter.download()
    interpreter.install(python)
    packages.install()
    licences.write(python)
    packages.compile_bytecode()
    launchers.build(__version__)
    (plugin,) = (ROOT / "streamdeck" / "dist").glob("*.streamDeckPlugin")
    shutil.copy(plugin, TREE / "dp.streamDeckPlugin")


def files() -> list[Path]:
    return sorted(path for path in TREE.rglob("*") if path.is_file())


def write_zip() -> Path:
    path = DIST / f"dp-{__version__}-windows.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=9, strict_timestamps=False) as archive:
        for file in files():
            archive.write(file, file.relative_to(TREE.parent))
        archive.writestr(f"{TREE.name}/{PORTABLE_FLAG}", "While this file is here, dp keeps its settings in config.\n")
    if (size := path.stat().st_size) > LARGEST_ZIP:
        raise SystemExit(f"{path} has {size / 1e6:.1f} MB, and the limit is {LARGEST_ZIP / 1e6:.0f} MB.")
    return path


def write_installer() -> Path:
    path = DIST / f"dp-{__version__}-windows-setup.exe"
    values = {"VERSION": __version__, "TREE": TREE, "ICON": launchers.ICON, "OUTPUT": path}
    run("makensis", "-V2", "-WX", *(f"-D{name}={value}" for name, value in values.items()), SOURCES / "installer.nsi")
    return path


def main() -> None:
    print("Assembling the bundle", flush=True)
    assemble()
    print(f"Installed: {sum(file.stat().st_size for file in files()) / 1e6:.1f} MB in {len(files())} files", flush=True)
    DIST.mkdir(exist_ok=True)
    remove(DIST, ["dp-*-windows.zip", "dp-*-windows-setup.exe"])
    for write in (write_zip, write_installer):
        path = write()
        print(f"{path.relative_to(ROOT)}: {path.stat().st_size / 1e6:.1f} MB", flush=True)


if __name__ == "__main__":
    main()
