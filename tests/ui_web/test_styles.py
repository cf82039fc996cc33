"""A page's style sheet stays loaded after the page is left, so the sheets share one set of class names."""

import re
from collections import defaultdict
from pathlib import Path

import dp

REMOTE = Path(dp.__file__).with_name("ui_web")
LEADING_CLASS = re.compile(r"^\.([\w-]+)[ ,:]", re.MULTILINE)


def test_a_pages_style_sheet_leaves_the_classes_of_other_sheets_alone():
    index, owners = (REMOTE / "index.html").read_text("utf-8"), defaultdict(set)
    for sheet in (REMOTE / "styles").glob("*.css"):
        for name in LEADING_CLASS.findall(sheet.read_text("utf-8")):
            owners[name].add("index.html" if f"/{sheet.name}" in index else sheet.name)
    assert owners["figure"] == {"index.html"}
    assert {name: sheets for name, sheets in owners.items() if len(sheets) > 1} == {}
