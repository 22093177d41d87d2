"""The committed stubs are those that the protos generate."""

import re
import shutil
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from tests.support.builds import ROOT, attempt, require_builds, succeed


@pytest.mark.parametrize(
    ("language", "tools"), [("python", []), ("go", ["go"]), ("typescript", ["npm"])]
)
def test_the_committed_stubs_are_fresh(language, tools):
    require_builds(*tools)
    succeed(sys.executable, ROOT / "proto/generate.py", "--check", language)


def test_changed_and_orphaned_stubs_are_stale_until_they_are_generated_again(tmp_path):
    require_builds("go")
    for folder in "proto", "clients/go":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    proto = tmp_path / "proto/ontomend/common/v1/errors.proto"
    proto.write_text(proto.read_text() + "message Added {}\n")
    (tmp_path / "clients/go/common/v1/orphan.pb.go").touch()
    generate = sys.executable, tmp_path / "proto/generate.py", "go"

    check = attempt(*generate, "--check")
    assert check.returncode == 1
    assert check.stdout.splitlines() == [
        "stale: clients/go/common/v1/errors.pb.go",
        "stale: clients/go/common/v1/orphan.pb.go",
    ]
    succeed(*generate)
    assert succeed(*generate, "--check") == ""


@pytest.mark.parametrize(
    ("package", "stub", "pattern"),
    [
        ("grpcio", "diagnoser_pb2_grpc.py", r"GRPC_GENERATED_VERSION = '(.+)'"),
        ("protobuf", "diagnoser_pb2.py", r"Protobuf Python Version: (.+)"),
    ],
)
def test_the_package_admits_no_runtime_that_its_stubs_refuse(package, stub, pattern):
    needed = re.search(pattern, (ROOT / "clients/python/ontomend/diagnoser/v1" / stub).read_text())
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    [requirement] = [r for r in map(Requirement, dependencies) if r.name == package]
    [floor] = [bound.version for bound in requirement.specifier if bound.operator == ">="]
    assert Version(floor) >= Version(needed[1])
