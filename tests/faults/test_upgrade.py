import shutil
from pathlib import Path

import ontomend_reasoner
from ontomend import Client
from tests.support.processes import wait_for
from tests.support.services import Service, target_of
from tests.support.workloads import essence, new_example


def test_reasoners_of_two_releases_serve_side_by_side(server, redis_url, tmp_path):
    source = Path(ontomend_reasoner.__file__).parent
    (shutil.copytree(source, tmp_path / source.name) / "new_in_this_release.py").write_text("pass")
    with (
        Service("reasoner", redis_url=redis_url, metrics_port=0) as old,
        Service(
            "reasoner", {"PYTHONPATH": str(tmp_path)}, redis_url=redis_url, metrics_port=0
        ) as new,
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
