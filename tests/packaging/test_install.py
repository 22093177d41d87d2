"""An install works outside the checkout, in a new environment, with no Java on PATH."""

import json
import shutil
import sys
import venv

import pytest

from tests.support.builds import ROOT, require_builds, succeed
from tests.support.examples import ALIGNMENT, EXAMPLES, SOURCE, TARGET


def git_url(request):
    """A repository of the work tree as it is now, whether or not that is committed."""
    require_builds("git")
    repository = request.getfixturevalue("tmp_path") / "repository"
    succeed("git", "init", repository)
    git = "git", "--git-dir", repository / ".git", "--work-tree", ROOT
    succeed(*git, "add", "--all", cwd=ROOT)
    succeed(*git, "-c", "user.name=test", "-c", "user.email=", "commit", "--message=Test")
    return f"git+{repository.as_uri()}"


def built_wheel(request):
    require_builds()
    return request.getfixturevalue("wheel")


@pytest.mark.parametrize("origin", [built_wheel, git_url])
def test_an_install_runs_the_command_and_the_python_example(origin, request, tmp_path):
    package = origin(request)
    scripts = tmp_path / "environment" / "bin"
    venv.create(scripts.parent, symlinks=True)
    succeed(sys.executable, "-m", "pip", "--python", scripts / "python", "install", package)
    examples = shutil.copytree(EXAMPLES, tmp_path / "examples")
    bare = {"env": {"PATH": str(scripts), "HOME": str(tmp_path)}, "cwd": tmp_path}
    assert shutil.which("java", path=scripts) is None

    inputs = [examples / file.name for file in (SOURCE, TARGET, ALIGNMENT)]
    repair = json.loads(succeed("ontomend", "repair", *inputs, "-o", "out.rdf", "--json", **bare))
    assert repair["verified"]
    assert repair["removed"]
    check = succeed("ontomend", "check", *inputs[:2], "--alignment", "out.rdf", "--json", **bare)
    assert json.loads(check)["status"] == "coherent"

    example = succeed("python", examples / "repair.py", **bare)
    assert example == succeed(sys.executable, EXAMPLES / "repair.py", cwd=tmp_path)
    assert example
