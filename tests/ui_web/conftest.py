import pytest

from dp.state.codec import dump
from tests.support.browser import Browser, chromium
from tests.support.mutes import lift_mutes
from tests.support.product import Product


@pytest.fixture(scope="module")
def _chromium():
    with chromium() as launched:
        yield launched


@pytest.fixture
def browser(_chromium):
    with Browser(_chromium) as browser:
        yield browser


@pytest.fixture(scope="module")
def _running(tmp_path_factory):
    with Product(tmp_path_factory.mktemp("dp")) as product:
        product.start("--input", "none", "--block", 2048)  # Moving meters would keep a core drawing.
        product.first_settings = product.client.state().settings
        yield product


@pytest.fixture
def dp(_running):
    """One dp for the module, put back to its first settings."""
    client = _running.client
    lift_mutes(client)
    client.act("restore", settings=dump(_running.first_settings))
    return _running
