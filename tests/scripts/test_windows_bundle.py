"""The quick parts of the Windows bundle's build. scripts/wine-bundle tries the bundle itself."""

import hashlib
import re
from importlib.metadata import Distribution

import pytest

from scripts.windows_bundle import interpreter, licences
from scripts.windows_bundle.layout import ROOT, SOURCES


def test_an_archive_with_another_hash_stops_the_build(tmp_path):
    (archive := tmp_path / "python.conda").write_bytes(b"Python")
    digest = hashlib.sha256(b"Python").hexdigest()
    assert interpreter.verified(archive, digest) == archive
    archive.write_bytes(b"Python, changed")
    with pytest.raises(SystemExit, match=digest):
        interpreter.verified(archive, digest)


def test_a_package_with_no_licence_stops_the_build(tmp_path):
    (info := tmp_path / "thing-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: thing\nVersion: 1\nLicense: MIT\n")
    (info / "RECORD").write_text("thing-1.dist-info/METADATA,,\nthing-1.dist-info/COPYING,,\n")
    with pytest.raises(SystemExit, match="thing comes with no licence"):
        licences.of_distribution(Distribution.at(info))
    (info / "COPYING").write_text("Do as you like.")
    assert licences.of_distribution(Distribution.at(info)) == "Do as you like."


def test_dp_imports_nothing_that_the_bundle_leaves_out():
    unused = re.findall(r"^[\w-]+", (SOURCES / "unused.txt").read_text(), re.MULTILINE)
    sources = "\n".join(file.read_text() for file in (ROOT / "dp").rglob("*.py"))
    imported = set(re.findall(r"^ *(?:from|import) (\w+)", sources, re.MULTILINE))
    assert "numpy" in imported
    assert "matplotlib" in unused
    assert not imported & set(unused)
