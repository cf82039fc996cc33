"""Cuts dp's icon font from Lucide's: make_icons.py PACKAGE [NAME...]

PACKAGE is the unpacked npm package lucide-static. Each NAME is added to the icons that dp has. It needs fontTools.
"""

import json
import sys
from pathlib import Path

from fontTools.subset import Subsetter
from fontTools.ttLib import TTFont

DP = Path(__file__).parents[1] / "dp"
NAMES = DP / "icons" / "glyphs.json"


def main(package: Path, added: list[str]) -> None:
    codepoints = json.loads((package / "font" / "codepoints.json").read_text())
    glyphs = {name: chr(codepoints[name]) for name in sorted({*json.loads(NAMES.read_text()), *added})}
    table = json.dumps(glyphs, indent=2)
    NAMES.write_text(f"{table}\n")
    script = f"// Written by scripts/make_icons.py.\nexport const GLYPHS = {table};\n"
    (DP / "ui_web" / "core" / "glyphs.js").write_text(script)
    font = TTFont(package / "font" / "lucide.ttf")
    del font["GSUB"]  # Its ligatures are not used, and fontTools cannot read them.
    subsetter = Subsetter()
    subsetter.populate(text="".join(glyphs.values()))
    subsetter.subset(font)
    font.save(NAMES.with_name("lucide.ttf"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
