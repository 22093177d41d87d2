import io
import json
import os
from typing import NamedTuple

import pytest

from ontomend import Client
from ontomend._cli import main


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def client(server):
    with Client(server) as client:
        yield client


@pytest.fixture
def ontomend(server, capsys, monkeypatch, tmp_path):
    """Run the command in this process, in an empty folder, against the shared services."""
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("ONTOMEND_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("ONTOMEND_SERVER", server)

    def run(*words, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        try:
            status = main([*map(str, words)])
        except SystemExit as exit:
            status = exit.code
        return Ran(status, *capsys.readouterr())

    return run
