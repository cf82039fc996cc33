"""The icons of the window and the remote: a font cut from Lucide by scripts/make_icons.py."""

import json
from pathlib import Path

FONT = Path(__file__).with_name("lucide.ttf")
GLYPHS: dict[str, str] = json.loads(FONT.with_name("glyphs.json").read_text())
