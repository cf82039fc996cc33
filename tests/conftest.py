import pytest
from hypothesis import HealthCheck, settings

from tests.support.jack import JackServer
from tests.support.product import Product

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=HealthCheck,
)
settings.load_profile("seeded")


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
    with JackServer(product.env) as server:
        yield server
