import pytest

from tests.support.mutes import lift_mutes
from tests.support.product import Product


@pytest.fixture(scope="package", params=["asyncio", "trio"])
def shared_dp(request, tmp_path_factory):
    with Product(tmp_path_factory.mktemp("home")) as product:
        product.start("--input", "none", "--loop", request.param)
        product.first_settings = product.client.request("GET", "state")["state"]
        yield product
        product.stop()


@pytest.fixture
def dp(shared_dp):
    """A running dp, under each event loop, put back to its first settings."""
    client = shared_dp.client
    lift_mutes(client)
    client.act("restore", settings={"preferences": shared_dp.first_settings["preferences"]})
    return shared_dp
