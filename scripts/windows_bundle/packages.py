"""dp and the locked packages that it loads."""

import py_compile
import sys

from scripts.windows_bundle.layout import MINGW, PACKAGES, ROOT, RUNTIME, SOURCES, remove, run

UNUSED = (
    "bin", ".lock", "**/tests", "**/*.pyi", "**/*.pyx", "**/*.pxd", "**/*.pxi", "**/*.lib",
    "*.dist-info/direct_url.json",
    "numpy/f2py", "numpy/_core/include", "kivy/include", "kivy/tools", "trio/_tests", "trio/_core/_tests",
    # The tray needs Pillow only to make an icon.
    "PIL/_avif.*", "PIL/_webp.*", "PIL/_imagingft.*", "PIL/_imagingcms.*", "PIL/_imagingtk.*",
    "_sounddevice_data/*/*.dylib", "_sounddevice_data/*/*32bit*", "_sounddevice_data/*/*arm64*",
    # Kivy plays no sound for dp, and SDL reads PNG by itself.
    "kivy/core/audio/*.pyd", "share/sdl2/bin/SDL2_mixer.dll", "share/sdl2/bin/lib*.dll", "share/man",
)  # fmt: skip


def install() -> None:
    (wheel,) = (ROOT / "build" / "windows" / "dist").glob("dp-*.whl")
    run(
        *("uv", "pip", "install", "--quiet", "--link-mode", "copy", "--only-binary", ":all:", "--target", PACKAGES),
        *("--python", sys.executable, "--python-platform", "x86_64-pc-windows-msvc", "--refresh-package", "dp"),
        *("--constraint", "requirements.lock", "--excludes", SOURCES.relative_to(ROOT) / "unused.txt", wheel),
    )
    remove(PACKAGES, UNUSED)
    (PACKAGES / "share").rename(RUNTIME / "share")  # Kivy looks for SDL and GLEW under sys.prefix.
    binaries = [file for file in (PACKAGES / "dp").rglob("*") if file.suffix in (".dll", ".vst3", ".clap")]
    run(f"{MINGW}-strip", *(file for file in binaries if file.is_file()))


def compile_bytecode() -> None:
    """The libraries come as bytecode alone, as in Python's embeddable build. dp keeps its source, for tracebacks."""
    own = PACKAGES / "dp"
    # A zip does not keep the times of files exactly, so bytecode must not depend on them.
    mode = py_compile.PycInvalidationMode.UNCHECKED_HASH
    for source in sorted(RUNTIME.rglob("*.py")):
        target = None if source.is_relative_to(own) else str(source.with_suffix(".pyc"))
        py_compile.compile(str(source), target, str(source.relative_to(RUNTIME)), doraise=True, invalidation_mode=mode)
        if target:
            source.unlink()
