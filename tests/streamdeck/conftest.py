import pytest

from tests.streamdeck.deck import Deck


@pytest.fixture
def deck(tmp_path):
    """The application, with the plugin not started yet."""
    with Deck(tmp_path / "deck") as deck:
        yield deck
