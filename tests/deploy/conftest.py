from functools import cache

import pytest

from tests.deploy.manifests import render


@pytest.fixture(scope="session")
def rendered(tmp_path_factory):
    """Gives the resources of the deployment with the named components."""
    return cache(lambda *components: render(tmp_path_factory.mktemp("k8s"), components))
