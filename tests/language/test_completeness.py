"""`python -m scripts.translations` lists what these find."""

import ast
import re

import pytest

from dp import icons
from dp.language.catalogue import FOLDER
from scripts import interface_text, translations
from scripts.interface_text import REMOTE, ROOT, Phrase


def test_all_interface_text_is_marked():
    assert translations.not_marked() == []


def test_korean_has_all_of_it_and_a_new_phrase_would_be_missed():
    phrases = [*interface_text.marked(), Phrase("Brand new", ROOT / "dp")]
    assert len(phrases) > 1000
    assert list(translations.missing(FOLDER / "ko.po", phrases)) == ["ko.po: no translation of 'Brand new'"]


@pytest.mark.parametrize(
    ("source", "found"),
    [('Pad("Save", go)', 1), ('note(f"{n} more to come")', 1), ('Pad(tr("Save"), name="Save")', 0), ('act("undo")', 0)],
)
def test_unmarked_text_is_recognised(source, found):
    assert len(list(interface_text.unmarked_nodes(ast.parse(source)))) == found


def test_both_interfaces_have_the_same_icons_and_use_each():
    script = REMOTE / "core" / "glyphs.js"
    assert re.findall(r'"([\w-]+)":', script.read_text()) == list(icons.GLYPHS)
    paths = [path for path in (ROOT / "dp").rglob("*") if path.suffix in (".py", ".js") and path != script]
    quoted = {name for path in paths for name in re.findall(r'"([\w-]+)"', path.read_text(encoding="utf-8"))}
    assert set(icons.GLYPHS) - quoted == set()
