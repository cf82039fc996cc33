import os
import uuid
from pathlib import Path

import pytest

from dp.io.desktop.receiver_install import install
from tests.receiver.rig import BUILD_ENV, Feed


@pytest.fixture(scope="session")
def plugins(tmp_path_factory):
    """A folder with all three formats. Test processes share one build, which outlasts the run."""
    folder = tmp_path_factory.mktemp("plugins")
    with pytest.MonkeyPatch.context() as patch:
        for name, value in BUILD_ENV.items():
            patch.setenv(name, value)
        install(folder, print)
    return folder


@pytest.fixture
def ring_path(monkeypatch):
    """Where plugins in this process and its children look for the ring."""
    name = f"dp-test-{os.getpid()}-{uuid.uuid4().hex[:8]}"
    monkeypatch.setenv("DP_RING_NAME", name)
    path = Path("/dev/shm") / name
    yield path
    path.unlink(missing_ok=True)


@pytest.fixture
def feed(ring_path):
    return Feed(ring_path)
