import pytest

from tests.support.replicas import Replicas
from tests.support.workloads import essence, new_example


@pytest.fixture(scope="module")
def _replicas(tmp_path_factory):
    with Replicas(tmp_path_factory.mktemp("replicas")) as replicas:
        yield replicas


@pytest.fixture
def replicas(_replicas):
    _replicas.heal()
    return _replicas


@pytest.fixture
def client(replicas):
    with replicas.client() as client:
        yield client


@pytest.fixture(scope="module")
def undisturbed(_replicas):
    """The repair of the example when nothing goes wrong."""
    with _replicas.client() as client:
        repair = client.repair(*new_example())
    assert repair.removed
    assert repair.verified
    return essence(repair)
