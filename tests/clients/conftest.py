"""Each client is built as its documentation says, and used from a project outside its own."""

import os
import shutil

import pytest

import ontomend
from tests.support.builds import ROOT, require_builds, succeed

CLIENTS = ROOT / "clients"


@pytest.fixture(scope="module")
def python(server):
    with ontomend.Client(server) as client:
        yield client


@pytest.fixture(scope="session")
def java_project():
    require_builds("mvn", "javac")
    succeed("mvn", "--batch-mode", "--quiet", "install", cwd=CLIENTS / "java")
    succeed("mvn", "--batch-mode", "--quiet", "compile", cwd=CLIENTS / "java/example")
    return CLIENTS / "java/example/target"


@pytest.fixture(scope="session")
def java_with_melt(java_project):
    """The command that runs a class of the example project, or a source file, beside MELT."""
    return ["java", "-cp", f"{java_project}/classes{os.pathsep}{java_project}/dependency/*"]


@pytest.fixture(scope="session")
def java(java_project):
    """The same without MELT and Jena, which the client must not need."""
    jars = (java_project / "dependency").iterdir()
    own = [jar for jar in jars if not jar.name.startswith(("matching-", "yet-another-", "jena-"))]
    return ["java", "-cp", os.pathsep.join(map(str, [java_project / "classes", *own]))]


@pytest.fixture(scope="session")
def java_example(java):
    return [*java, "Example"]


@pytest.fixture(scope="session")
def go_example(tmp_path_factory):
    require_builds("go")
    project = tmp_path_factory.mktemp("go")
    shutil.copy(CLIENTS / "go/example/main.go", project)
    succeed("go", "mod", "init", "matcher", cwd=project)
    succeed("go", "mod", "edit", f"-replace=ontomend.example/client={CLIENTS}/go", cwd=project)
    succeed("go", "get", "ontomend.example/client/...@v0.0.0", cwd=project)
    succeed("go", "build", cwd=project)
    return [project / "matcher"]


@pytest.fixture(scope="session")
def typescript_example(tmp_path_factory):
    require_builds("npm", "node")
    package, project = CLIENTS / "typescript", tmp_path_factory.mktemp("typescript")
    succeed("npm", "ci", cwd=package)
    (project / "package.json").write_text('{"type": "module"}')
    succeed("npm", "install", "--install-links", package, cwd=project)
    return ["node", shutil.copy(package / "dist/example/main.js", project)]
