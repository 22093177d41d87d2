import shutil
from pathlib import Path

import pytest

import ontomend_common
import ontomend_diagnoser
import ontomend_reasoner
from ontomend import Client
from tests.support.processes import wait_for
from tests.support.services import Service, target_of
from tests.support.workloads import essence, new_example


def next_release(package, folder):
    """The environment of a service that runs a changed copy of the package."""
    source = Path(package.__file__).parent
    (shutil.copytree(source, folder / source.name) / "new_in_this_release.py").write_text("pass")
    return {"PYTHONPATH": str(folder)}


@pytest.mark.parametrize("package", [ontomend_common, ontomend_diagnoser, ontomend_reasoner])
def test_a_new_release_repeats_no_repair_of_the_old_one(redis_url, tmp_path, package):
    example, calls = new_example(), []
    for environment in ({}, next_release(package, tmp_path)):
        with Service(None, environment, redis_url=redis_url) as it, Client(it.address) as client:
            calls.append(client.repair(*example).effort.reasoner_calls)
    assert min(calls) > 1


def test_reasoners_of_two_releases_serve_side_by_side(server, redis_url, tmp_path):
    changed = next_release(ontomend_reasoner, tmp_path)
    with (
        Service("reasoner", redis_url=redis_url, metrics_port=0) as old,
        Service("reasoner", changed, redis_url=redis_url, metrics_port=0) as new,
        Service("diagnoser", reasoner=target_of(old, new), metrics_port=0) as diagnoser,
        Client(diagnoser.address) as client,
        Client(server) as plain,
    ):
        wait_for(lambda: old.is_serving() and new.is_serving(), "both releases")
        assert essence(client.repair(*new_example())) == essence(plain.repair(*new_example()))
        assert (
            sum(each.metric("calls_total", code="FAILED_PRECONDITION") for each in (old, new)) > 1
        )
        assert diagnoser.metric("calls_total", code="UNAVAILABLE") == 0
