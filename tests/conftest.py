import os

# Before NumPy loads. Idle OpenBLAS threads spin, which costs each process that the tests start a third of a second.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The developer's own models must not change what the tests hear.
os.environ["DP_MODELS"] = os.path.join(os.path.dirname(__file__), "no models")  # noqa: PTH118, PTH120
os.environ["DP_MODEL_ADDRESS"] = "nowhere"  # No test may download from the internet.

import pytest
from hypothesis import HealthCheck, settings

from tests.support.isolation import take_own_shared_memory
from tests.support.product import WINDOWS, Product

collect_ignore = [] if WINDOWS else ["wine"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=HealthCheck,
)
settings.load_profile("seeded")

# Long files start first, so that no worker is left with one at the end. Builds alternate with tests that mostly wait.
FIRST = (
    "tests/soak/",
    "tests/ui_kivy/",
    "tests/ui_web/",
    "tests/receiver/test_playing.py",
    "tests/live/test_recovery.py",
    "tests/live/test_microphone_line.py",
    "tests/audio/test_realtime.py",
    "tests/live/",
    "tests/cli/",
    "tests/streamdeck/",
    "tests/receiver/",
    "tests/effects/plugins/",
    "tests/io/controls/keyboard/",
)
# These are short and fill the gaps.
LAST = ("tests/effects/", "tests/state/")


def pytest_configure(config):
    if hasattr(config, "workerinput"):
        take_own_shared_memory()


def pytest_collection_modifyitems(items):
    ranks = {prefix: rank for rank, prefix in enumerate((*FIRST, None, *LAST))}
    items.sort(key=lambda item: ranks[next(filter(item.nodeid.startswith, FIRST + LAST), None)])


@pytest.fixture(params=["asyncio", "trio"])
def anyio_backend(request):
    return request.param


@pytest.fixture
def product(tmp_path):
    """dp as a user has it, with a home, a config folder and ports of its own. Nothing is started yet."""
    with Product(tmp_path) as product:
        yield product


@pytest.fixture
def jack(product):
    from tests.support.jack import JackServer  # It needs libjack, which Windows and macOS seldom have.

    with JackServer(product.env) as server:
        yield server
