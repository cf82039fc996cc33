import re
from pathlib import Path

from scripts import make_editors, make_faders, make_types
from scripts.make_reference import lines

ROOT = Path(__file__).parents[1]


def test_the_reference_is_current():
    assert (ROOT / "docs" / "actions.md").read_text().splitlines() == "\n".join(lines()).splitlines()


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    links = [page.parent / to for page in pages for to in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert len(links) > 10
    assert [link for link in links if not link.exists()] == []


def test_the_remotes_types_are_current():
    written = (ROOT / "dp" / "ui_web" / "core" / "state.d.ts").read_text()
    assert written.splitlines() == "\n".join(make_types.lines()).splitlines()


def test_the_remotes_editor_tables_are_current():
    assert (ROOT / "dp" / "ui_web" / "core" / "editors.js").read_text() == "\n".join(make_editors.lines()) + "\n"


def test_the_remotes_faders_are_current():
    assert (ROOT / "dp" / "ui_web" / "core" / "faders.js").read_text().splitlines() == list(make_faders.lines())
