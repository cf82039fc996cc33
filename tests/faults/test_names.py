"""Names beyond ASCII, where the locale is not UTF-8."""

import shutil
from pathlib import Path

import soundfile

from tests.live.test_outputs import record
from tests.support.sound import is_tone, tone
from tests.support.waiting import eventually

NAME = "마이크 ż's"


def test_they_list_load_and_record_in_the_c_locale(product, jack):
    product.env |= {"LC_ALL": "C"}
    card = jack.start().card(NAME, tone(1, 400))
    folder = product.home / NAME
    folder.mkdir()
    plugin = shutil.copy("/usr/lib/vst/ZamEQ2-vst.so", folder / f"{NAME}.so")
    assert NAME in product.command("devices").stdout
    client = product.start_as_wire("--host-api", "JACK", "--input", NAME, "--output", NAME)
    client.act("add_plugin", path=str(plugin))
    client.act("rename_slot", slot=0, name=NAME)
    client.act("set_preferences", recording_folder=str(folder))
    product.stop()

    client = product.start()
    eventually(lambda: [plugin.phase for plugin in client.state().status.plugins] == ["running"])
    eventually(lambda: is_tone(card.record(0.05)[1], 400))
    path = record(product, 0.5)
    assert (client.state().setup.slots[0].name, Path(path).parent) == (NAME, folder)
    assert is_tone(soundfile.read(path, 4800, 16000)[0], 400)
