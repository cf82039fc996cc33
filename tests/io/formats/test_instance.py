import shutil
import subprocess
import sys

import pytest

from dp.errors import DpError
from dp.folders import ConfigFolder, config_folder
from dp.io.formats.instance import own_folder
from tests.support import product as product_module
from tests.support.waiting import eventually


def test_one_instance_for_a_folder_and_a_second_portable_one_is_audio_only(product, tmp_path):
    product.start("--input", "none")
    assert "already running" in product.here("run", "--headless", check=False).stderr

    (stick := tmp_path / "stick").mkdir()
    (stick / "portable.flag").touch()
    command = [shutil.copy(product_module.DP, stick), "--input", "demo", "--headless"]
    with subprocess.Popen(command, env=product.env, stdout=subprocess.DEVNULL) as portable:
        try:
            eventually(lambda: "audio-only" in (stick / "config" / "dp.log").read_text(), unless=OSError)
            assert not (stick / "config" / "instance.json").exists()
        finally:
            portable.terminate()


def test_the_platforms_config_folder_is_the_default(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "argv", [str(tmp_path / "dp")])
    assert config_folder() == ConfigFolder(tmp_path / "dp")


def test_directpipes_folder_is_never_written(tmp_path):
    (tmp_path / "settings.dppreset").touch()
    with pytest.raises(DpError, match="dp import"), own_folder(ConfigFolder(tmp_path)):
        pass
    assert [path.name for path in tmp_path.iterdir()] == ["settings.dppreset"]
