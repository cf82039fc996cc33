import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def troublemakers(tmp_path_factory):
    """A folder with good.so, which fails only when told to, and two that fail as they load."""
    folder = tmp_path_factory.mktemp("plugins")
    for name, on_load in {"good": "", "crashes": "abort()", "hangs": "pause()"}.items():
        source = Path(__file__).with_name("troublemaker.c")
        subprocess.run(
            ["cc", "-shared", "-fPIC", f"-DON_LOAD={on_load}", source, "-o", folder / f"{name}.so"],
            check=True,
        )
    return folder
