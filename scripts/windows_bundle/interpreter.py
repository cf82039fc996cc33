"""The bundled Python: conda-forge's packages, checked by hash, laid out as Python's own embeddable build is."""

import hashlib
import os
import shutil
from pathlib import Path

from scripts.windows_bundle.layout import PYTHON, RUNTIME, SOURCES, WORK, empty_folder, remove, run

UNUSED = (
    "Lib/test", "Lib/idlelib", "Lib/ensurepip", "Lib/lib2to3", "Lib/pydoc_data", "Lib/turtledemo", "Lib/turtle.py",
    "Lib/venv", "Lib/sqlite3", "Lib/msilib", "Lib/site-packages/*",
    "DLLs/*test*", "DLLs/xxlimited*", "DLLs/_sqlite3.pyd", "DLLs/_msi.pyd", "DLLs/*.ico",
    "DLLs/_wmi.pyd",  # The platform module does without it, and its queries slow down every start.
    "vcamp140.dll", "vccorlib140.dll",
    "tcl/tcl8.6/tzdata", "tcl/tcl8.6/msgs", "tcl/tk8.6/demos", "tcl/tk8.6/images",
)  # fmt: skip


def pinned_hashes() -> dict[str, str]:
    """The SHA-256 of each archive, by its file name."""
    return {name: digest for digest, name in map(str.split, (SOURCES / "python.sha256").read_text().splitlines())}


def verified(archive: Path, digest: str) -> Path:
    if (found := hashlib.sha256(archive.read_bytes()).hexdigest()) != digest:
        raise SystemExit(f"{archive} has the SHA-256 {found}, but python.sha256 says {digest}.")
    return archive


def download() -> list[Path]:
    """Returns a folder for each package, unpacked from the very archive that was checked."""
    hashes = pinned_hashes()
    specs = ["{}=={}={}".format(*Path(name).stem.rsplit("-", 2)) for name in hashes]
    run(
        *("micromamba", "create", "--quiet", "--yes", "--download-only", "--no-deps", "--platform", "win-64"),
        *("--prefix", str(WORK / "unused-prefix"), "--override-channels", "--channel", "conda-forge", *specs),
    )
    shutil.rmtree(WORK / "unused-prefix", ignore_errors=True)
    unpacked = empty_folder(WORK / "interpreter")
    for name, digest in hashes.items():
        archive = next(Path(os.environ["CONDA_PKGS_DIRS"]).rglob(name))
        run("micromamba", "package", "extract", "--quiet", verified(archive, digest), unpacked / archive.stem)
    return sorted(unpacked.iterdir())


def install(packages: list[Path]) -> None:
    folders = {"Lib": "Lib", "DLLs": "DLLs"} | {f"Library/lib/{n}": f"tcl/{n}" for n in ("tcl8", "tcl8.6", "tk8.6")}
    for package in packages:
        for source, target in folders.items():
            if (package / source).is_dir():
                shutil.copytree(package / source, RUNTIME / target, ignore=shutil.ignore_patterns("__pycache__"))
        for library in (*package.glob("*.dll"), *package.glob("Library/bin/*.dll")):
            shutil.copy(library, RUNTIME)
    remove(RUNTIME, UNUSED)
    # With this file, Python takes its module path from nowhere else: not from the registry, nor from the environment.
    (RUNTIME / f"{PYTHON}._pth").write_text("Lib\nDLLs\nimport site\n")
