"""What the wheel and the source distribution hold."""

import json
import tarfile
import zipfile
from pathlib import PurePosixPath

from tests.support.builds import ROOT

PACKAGES = [ROOT / "clients/python/ontomend", *ROOT.glob("services/*/ontomend_*")]


def test_the_wheel_has_every_file_of_the_packages_and_nothing_else(wheel):
    source = {
        file.relative_to(package.parent).as_posix()
        for package in PACKAGES
        for file in package.rglob("[!.]*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == source
    assert "ontomend/py.typed" in source


def test_one_wheel_serves_every_platform(wheel):
    assert wheel.name.endswith("-py3-none-any.whl")


def test_the_source_distribution_has_the_contract_and_the_examples_but_nothing_compiled(dist):
    [sdist] = dist.glob("*.tar.gz")
    with tarfile.open(sdist) as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert {"proto/ontomend/diagnoser/v1/diagnoser.proto", "examples/repair.py"} <= names
    assert not {PurePosixPath(name).suffix for name in names} & {".jar", ".class", ".pyc", ".so"}


def test_the_lock_file_ties_no_one_to_a_registry():
    lock = json.loads((ROOT / "clients/typescript/package-lock.json").read_text())
    assert [name for name, entry in lock["packages"].items() if "resolved" in entry] == []
