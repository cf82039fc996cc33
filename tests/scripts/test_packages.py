"""scripts/setup.sh, with fakes of the package managers."""

import os
import subprocess
from pathlib import Path

import pytest

SETUP = Path(__file__).parents[2] / "scripts" / "setup.sh"
DPKG = "installed libmtdev1t64 \ninstalled mawk awk, libold (= 1.0)\nconfig-files removed \n"


@pytest.fixture
def shell(tmp_path):
    fakes = {"dpkg-query": f"printf '{DPKG}'", "apt-get": 'echo "apt-get $*" >&2', "sudo": 'exec "$@"'}
    for name, body in fakes.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)

    def run(commands):
        words = ["bash", "-euo", "pipefail", "-c", f"source '{SETUP}'; venv='{tmp_path}'; {commands}"]
        env = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
        return subprocess.run(words, env=env, check=True, capture_output=True, text=True).stderr

    return run


def test_renamed_and_provided_packages_count_and_nothing_may_be_removed(shell):
    assert shell("install_system_packages libmtdev1 awk libold") == ""
    assert shell("install_system_packages libmtdev1 removed libmt").endswith(" --no-remove removed libmt\n")


def test_once_set_up_a_missing_package_is_named_once_and_never_installed(shell, tmp_path):
    assert "apt-get install" in shell("provide_run_packages")
    (tmp_path / "native.stamp").touch()
    said = shell("provide_run_packages")
    assert said.startswith("dp needs more system packages")
    assert "apt-get" not in said
    assert shell("provide_run_packages") == ""


@pytest.mark.parametrize(
    ("fakes", "advice"),
    [
        ({"dnf": "exit 1", "rpm": '[ "$4" != gcc-c++ ] && [ "$4" != portaudio ]'}, "dnf install gcc-c++ portaudio"),
        ({"pacman": 'printf "$3\\n$4\\n"; exit 127'}, "pacman -S --needed tk gcc"),
    ],
)
def test_fedora_and_arch_are_told_what_they_lack_in_their_own_names(tmp_path, fakes, advice):
    for name, body in fakes.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    commands = f"source '{SETUP}'; venv='{tmp_path}' PATH='{tmp_path}'; provide_run_packages"
    said = subprocess.run(["bash", "-euo", "pipefail", "-c", commands], check=True, capture_output=True, text=True)
    assert said.stderr == f"dp needs more system packages: sudo {advice}\n"
