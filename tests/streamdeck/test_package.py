import json
import re
import zipfile

from tests.streamdeck.deck import BUILT, SOURCE, UUID


def test_the_installer_holds_the_ten_actions():
    with zipfile.ZipFile(SOURCE / "dist" / f"{UUID}.streamDeckPlugin") as installer:
        manifest = json.loads(installer.read(f"{BUILT.name}/manifest.json"))
        assert f"{BUILT.name}/{manifest['CodePath']}" in installer.namelist()
    assert len(manifest["Actions"]) == 10


def test_settings_pages_load_nothing_from_outside_and_write_no_markup():
    pages = list(BUILT.glob("pages/*"))
    assert pages
    for page in pages:
        assert not re.search(r"https?:|[\"'(]//|(inner|outer|Adjacent)HTML|document\.write", page.read_text()), page


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (SOURCE / "package-lock.json").read_text()
