import pytest

from tests.io.server.osc.rig import Rig


@pytest.fixture
async def rig(tmp_path):
    async with Rig(tmp_path).serving() as rig:
        yield rig


@pytest.fixture
async def open_rig(tmp_path):
    """With network access on."""
    async with Rig(tmp_path, network=True).serving() as rig:
        yield rig
