"""dp works when installed away from the checkout."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import soundfile

from tests.support import product as product_module
from tests.support.length import quick_or_full
from tests.support.sound import RATE, speech

ROOT = Path(__file__).parents[2]


def test_a_wheel_holds_all_that_process_and_run_need(tmp_path, product, monkeypatch):
    uv, home = [sys.executable, "-m", "uv", "--quiet"], tmp_path / "venv"
    quickly = os.environ | quick_or_full({"CMAKE_ARGS": "-DCMAKE_CXX_FLAGS_RELEASE=-O0"}, {})
    subprocess.run([*uv, "build", ROOT, "--out-dir", tmp_path, "--python", sys.executable], check=True, env=quickly)
    subprocess.run([*uv, "venv", home, "--python", sys.executable], check=True)
    subprocess.run([*uv, "pip", "install", "--no-deps", "--python", home, *tmp_path.glob("*.whl")], check=True)
    # The dependencies are borrowed. A path in a .pth file does not bring the editable install with it.
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    monkeypatch.setattr(product_module, "DP", home / "bin" / "dp")

    soundfile.write(tmp_path / "in.wav", speech()[:RATE], RATE)
    product.command("process", "in.wav", "out.wav")
    assert soundfile.info(tmp_path / "out.wav").frames == RATE
    assert product.start("--input", "demo").state().status.stream.rate == 48000
    libraries = [region.path for region in product.child("dp.audio.engine").memory_maps()]
    assert any(path.startswith(str(home)) and path.endswith("dp_core.so") for path in libraries)
