"""Names beyond ASCII, where the locale is not UTF-8."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
import soundfile

from tests.support.length import quick_or_full
from tests.support.product import DP
from tests.support.sound import is_tone, tone
from tests.support.waiting import eventually

NAME = "마이크 ż's"  # Neither legacy encoding has all of it.
# Each with the encoding that Python then uses, and a word that it can spell.
LOCALES = {
    "ko_KR.EUC-KR": ("euc-kr", "마이크"),
    "pl_PL.ISO-8859-2": ("iso-8859-2", "ż's"),
    "C": ("utf-8", NAME),
}


def set_locale(product, locale):
    if locale != "C":
        language, charmap = locale.split(".")
        subprocess.run(["localedef", "-i", language, "-f", charmap, product.home / locale], check=True)
    product.env |= {"LC_ALL": locale, "LOCPATH": str(product.home)}


@pytest.mark.parametrize("locale", quick_or_full(["ko_KR.EUC-KR"], LOCALES))
def test_they_list_load_and_record(product, jack, locale):
    encoding, word = LOCALES[locale]

    def in_locale(text):
        return os.fsdecode(str(text).encode(encoding))

    set_locale(product, locale)
    card, folder = jack.start().card(NAME, tone(1, 400)), product.home / word
    plugins = folder / "ZamEQ2.vst3", folder / f"{word}.so"
    shutil.copytree("/usr/lib/vst3/ZamEQ2.vst3", in_locale(plugins[0]))
    shutil.copy("/usr/lib/vst/ZamEQ2-vst.so", in_locale(plugins[1]))
    listed = subprocess.run([DP, "devices"], env=product.env, capture_output=True, check=True).stdout
    assert NAME.encode(encoding, "backslashreplace") + b"  (2 in, 2 out" in listed

    product.env["PYTHONIOENCODING"] = "utf-8"  # For Product, which reads what dp prints.
    client = product.start_as_wire("--host-api", "JACK", "--input", in_locale(word), "--output", in_locale(word))
    for plugin in plugins:
        client.act("add_plugin", path=str(plugin))
    client.act("rename_slot", slot=0, name=NAME)
    client.act("set_preferences", recording_folder=str(folder))
    product.stop()

    client = product.start()
    eventually(lambda: [plugin.phase for plugin in client.state().status.plugins] == ["running"] * 2)
    eventually(lambda: is_tone(card.record(0.05)[1], 400))
    client.act("recording_toggle")
    path = Path(eventually(lambda: client.state().status.recording_path))
    assert (client.state().setup.slots[0].name, path.parent) == (NAME, folder)
    on_disk = os.fsencode(in_locale(path))
    eventually(lambda: soundfile.info(on_disk).duration >= 0.5, unless=soundfile.LibsndfileError)
    assert is_tone(soundfile.read(on_disk, 4800, 16000)[0], 400)


def test_a_path_that_the_locale_cannot_spell_is_reported(product):
    set_locale(product, "pl_PL.ISO-8859-2")
    client = product.start("--input", "demo")
    engine = product.child("dp.audio.engine")
    client.act("set_preferences", recording_folder=str(product.home / NAME))
    client.act("recording_toggle")
    eventually(lambda: f"cannot spell {product.home / NAME}" in product.notices())
    for name in (f"file:{NAME}.wav", f"uxd:{NAME}"):
        for devices in ({"input": name, "output": "none"}, {"input": "demo", "output": name}):
            client.act("select_devices", **devices)
            eventually(lambda: f"cannot spell {NAME}" in client.state().status.stream_problem)
            client.act("select_devices", input="demo", output="none")
            eventually(lambda: client.state().status.stream)
    assert engine.is_running()
