"""dp in Windows' Python. scripts/wine-pytest runs these, on a desktop that it makes for them."""

import contextlib

import pytest

from tests.support.product import Product


@pytest.fixture
def another(tmp_path_factory):
    """Makes further products, to speak and to listen."""
    with contextlib.ExitStack() as products:
        yield lambda: products.enter_context(Product(tmp_path_factory.mktemp("home")))
