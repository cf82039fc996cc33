"""dp.exe and dp.com, with their icon."""

import re
from pathlib import Path
from string import Template

from scripts.windows_bundle.layout import MINGW, PYTHON, ROOT, SOURCES, TREE, WORK, run

ICON = WORK / "dp.ico"
STACK_BYTES = 4_000_000  # Python's own limit on recursion assumes the stack of python.exe.


def _draw_icon() -> None:
    from PIL import Image

    with Image.open(ROOT / "dp" / "ui_web" / "icons" / "dp-512.png") as picture:
        picture.convert("RGBA").save(ICON, sizes=[(side, side) for side in (16, 24, 32, 48, 64, 256)])


def _compile_resources(version: str) -> Path:
    numbers = ",".join([*re.findall(r"\d+", version)[:3], "0"])
    script = Template((SOURCES / "launcher.rc.in").read_text()).substitute(version=version, numbers=numbers)
    (WORK / "launcher.rc").write_text(script)
    run(f"{MINGW}-windres", "--include-dir", SOURCES, "launcher.rc", "resources.o", cwd=WORK)
    return WORK / "resources.o"


def build(version: str) -> None:
    _draw_icon()
    resources = _compile_resources(version)
    for name, subsystem in (("dp.exe", "windows"), ("dp.com", "console")):
        run(
            *(f"{MINGW}-g++-posix", "-std=c++17", "-Os", "-s", "-static", "-municode", "-Wall", "-Wextra", "-Werror"),
            *(f'-DPYTHON_DLL=L"{PYTHON}.dll"', f"-Wl,--subsystem,{subsystem},--stack,{STACK_BYTES}"),
            *(SOURCES / "launcher.cpp", resources, "-o", TREE / name),
        )
