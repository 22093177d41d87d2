import pytest

from tests.support.services import open_channel
from tests.support.sessions import Driver


@pytest.fixture(scope="session")
def sessions(server):
    with open_channel(server) as channel:
        yield Driver.on(channel)
