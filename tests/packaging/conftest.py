import sys

import pytest

from tests.support.builds import ROOT, succeed


@pytest.fixture(scope="session")
def dist(tmp_path_factory):
    """A folder with the source distribution, and the wheel that was built from it."""
    folder = tmp_path_factory.mktemp("dist")
    succeed(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT, cwd=folder)
    return folder


@pytest.fixture(scope="session")
def wheel(dist):
    [file] = dist.glob("*.whl")
    return file
