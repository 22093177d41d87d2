import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.needs import missing
from tests.support.redis import RedisServer
from tests.support.services import Service

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public test data, which is not ours to ship."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("ONTOMEND_TEST_DATA", beside))
    if not folder.is_dir():
        missing("the public test data in ../shared/data or $ONTOMEND_TEST_DATA")
    return folder


@pytest.fixture(scope="session")
def _shared_redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as redis:
        yield redis


@pytest.fixture
def redis_url(_shared_redis):
    """An empty Redis. A test that stops or freezes one starts its own `RedisServer`."""
    _shared_redis.client.flushall()
    return _shared_redis.url


@pytest.fixture(scope="session")
def server():
    """The address of one process that runs both services, with in-process stores."""
    with Service() as service:
        yield service.address
