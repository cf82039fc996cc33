import pytest

from dp.effects.catalogue import CATALOGUE
from dp.state.events.settings import initial_state
from dp.state.model import Settings
from dp.state.store import Store


@pytest.fixture
def store():
    return Store(initial_state(CATALOGUE, Settings()))
