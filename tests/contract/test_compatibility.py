"""The protos keep the contract that `make release-protos` last recorded."""

import shutil
import sysconfig
from pathlib import Path

import pytest

from tests.support.builds import ROOT, attempt

BUF = Path(sysconfig.get_path("scripts")) / "buf"
PROTO = ROOT / "proto"
RELEASED = PROTO / "released.binpb"


def breaking(new, old):
    return attempt(BUF, "breaking", new, "--against", old, "--config", PROTO / "buf.yaml")


def edited(tmp_path, before, after):
    copy = shutil.copytree(PROTO, tmp_path / "proto")
    file = copy / "ontomend/diagnoser/v1/diagnoser.proto"
    assert file.read_text().count(before) == 1
    file.write_text(file.read_text().replace(before, after))
    return copy


def test_the_protos_break_nothing_that_was_released():
    check = breaking(PROTO, RELEASED)
    assert check.returncode == 0, check.stdout + check.stderr


def test_nothing_is_added_to_the_protos_without_being_recorded():
    # Read backwards, an addition is a deletion. Left unrecorded, it could be broken unnoticed.
    check = breaking(RELEASED, PROTO)
    assert check.returncode == 0, "Run `make release-protos`.\n" + check.stdout + check.stderr


@pytest.mark.parametrize(
    ("after", "complaint"),
    [
        ("", "was deleted"),
        ("bool verified = 500;", "was deleted"),
        ("bool proven = 5;", "changed name"),
        ("string verified = 5;", "changed type"),
    ],
)
def test_a_breaking_change_is_caught(tmp_path, after, complaint):
    check = breaking(edited(tmp_path, "bool verified = 5;", after), RELEASED)
    assert check.returncode != 0
    assert complaint in check.stdout


def test_an_addition_breaks_nothing_but_must_be_recorded(tmp_path):
    protos = edited(tmp_path, "bool verified = 5;", "bool verified = 5; bool added = 500;")
    assert breaking(protos, RELEASED).returncode == 0
    assert "added" in breaking(RELEASED, protos).stdout
