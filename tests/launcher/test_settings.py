import re
from pathlib import Path

import pytest

from ontomend_launcher import settings
from ontomend_launcher.settings import OPTIONS, parse


def complaint(capsys, arguments, **environment):
    with pytest.raises(SystemExit) as raised:
        parse(arguments.split(), environment)
    assert raised.value.code == 2
    return capsys.readouterr().err


def test_by_default_each_role_is_on_loopback_where_the_other_expects_it():
    both, reasoner, diagnoser = (parse(role, {}) for role in ([], ["reasoner"], ["diagnoser"]))
    assert both.address == diagnoser.address == "127.0.0.1:50051"
    assert reasoner.address == diagnoser.reasoner_target == "127.0.0.1:50052"


def test_every_flag_is_a_variable_too():
    samples = {"listen": "localhost:1", "log_level": "debug", "log_format": "json"}
    texts = {each.name: samples.get(each.name, "77") for each in OPTIONS}
    del texts["allow_unauthenticated"]
    flags = [f"{settings.flag(name)}={text}" for name, text in texts.items()]
    variables = {settings.variable(name): text for name, text in texts.items()}
    by_flag = parse(["diagnoser", "--allow-unauthenticated", *flags], {})
    assert by_flag == parse(["diagnoser"], variables | {"ONTOMEND_ALLOW_UNAUTHENTICATED": "true"})
    assert all(getattr(by_flag, each.name) != each.default for each in OPTIONS)


def test_a_flag_beats_a_variable_and_an_empty_variable_is_unset():
    chosen = parse(["--queue=0"], {"ONTOMEND_QUEUE": "nonsense", "ONTOMEND_THREADS": ""})
    assert (chosen.queue, chosen.threads) == (0, 16)


def test_the_embedded_services_ignore_variables_meant_for_a_server():
    arguments = ["--embedded", "--listen=unix:socket"]
    variables = {settings.variable(each.name): "nonsense" for each in OPTIONS}
    heeded = {"WORKERS": "3", "HEAP_MIB": "99", "CACHE_MIB": "", "LOG_LEVEL": "", "LOG_FORMAT": ""}
    variables |= {f"ONTOMEND_{name}": text for name, text in heeded.items()}
    assert parse(arguments, variables) == parse([*arguments, "--workers=3", "--heap-mib=99"], {})


@pytest.mark.parametrize("host", ["0.0.0.0", "[::]", "127.0.0.1.example", "127.0.0.256", "pod"])
def test_any_address_but_loopback_needs_authentication_or_a_flag(capsys, host):
    listen = f"--listen={host}:1"
    assert "--allow-unauthenticated" in complaint(capsys, listen)
    assert "--allow-unauthenticated" in complaint(capsys, f"{listen} --tls-cert=c --tls-key=k")
    assert "--allow" in complaint(capsys, listen, ONTOMEND_ALLOW_UNAUTHENTICATED="false")
    mutual = "--tls-cert=c --tls-key=k --tls-client-ca=a"
    for guard in ("--token-file=t", mutual, "--allow-unauthenticated"):
        assert parse([listen, *guard.split()], {}).host == host


@pytest.mark.parametrize("address", ["localhost:0", "127.8.9.10:65535", "[::1]:1", "unix:/a/b"])
def test_loopback_needs_no_authentication(address):
    assert parse(["--listen", address], {}).address == address


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--listen 50051", "expected HOST:PORT"),
        ("--listen localhost:65536", "expected HOST:PORT"),
        ("--listen http://localhost:1", "expected HOST:PORT"),
        ("--heap-mib 2g", "a whole number from 16"),
        ("--workers 0", "a whole number from 1"),
        ("--log-level loud", "one of debug"),
        ("--tls-cert c", "--tls-cert needs --tls-key"),
        ("--tls-client-ca a", "--tls-client-ca needs --tls-cert"),
        ("diagnoser --reasoner-tls-cert c --reasoner-tls-key k", "needs --reasoner-tls-ca"),
        ("--reasoner localhost:1", "ontomend serve diagnoser"),
    ],
)
def test_a_bad_flag_is_refused_with_its_cause(capsys, arguments, cause):
    assert cause in complaint(capsys, arguments)


def test_a_bad_variable_is_named(capsys):
    assert "ONTOMEND_METRICS_PORT: expected" in complaint(capsys, "", ONTOMEND_METRICS_PORT="x")


def test_the_operations_page_lists_exactly_the_settings():
    page = (Path(__file__).parents[2] / "docs/operations.md").read_text()
    table = page.partition("## Settings")[2].partition("\n## ")[0]
    first_column = "".join(re.findall(r"^\|([^|]*)", table, re.MULTILINE))
    assert set(re.findall(r"--[a-z][a-z-]*", first_column)) == {
        settings.flag(o.name) for o in OPTIONS
    }
