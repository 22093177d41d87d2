import socket

import pytest

from ontomend_common import safe_xml
from ontomend_common.errors import Failure
from tests.support.capped import refusal_under_cap

VET = "from ontomend_common.safe_xml import vet; vet(content.decode(), 'bomb')"


def text_of(document, vetted=True):
    if vetted:
        safe_xml.vet(document, "file")
    pieces = []
    parser = safe_xml.parser()
    parser.CharacterDataHandler = pieces.append
    safe_xml.parse(parser, document, "file")
    return "".join(pieces)


def pyramid(leaf, levels, width):
    steps = (f'<!ENTITY e{n + 1} "{f"&e{n};" * width}">' for n in range(levels))
    return f'<!DOCTYPE a [<!ENTITY e0 "{leaf}">{"".join(steps)}]><a b="&e{levels};"/>'


def test_entities_that_abbreviate_namespaces_work_however_often_they_are_used():
    doctype = '<!DOCTYPE a [<!ENTITY obo "http://example.org/obo/"><!ENTITY go "&obo;GO_">]>'
    document = f"{doctype}<a>{'<b>&go;1</b>' * 100_000}</a>"
    assert text_of(document) == "http://example.org/obo/GO_1" * 100_000


def test_blank_lines_above_the_declaration_are_forgiven_and_still_counted():
    assert text_of('\n\n<?xml version="1.0"?><a>b</a>') == "b"
    with pytest.raises(Failure, match=r"file, line 4, column 6: invalid XML: mismatched tag"):
        text_of('\n\n<?xml version="1.0"?>\n<a></b>')


def test_a_truncated_document_is_called_that():
    with pytest.raises(Failure, match="may be truncated"):
        text_of("<a><b>c</b>")


@pytest.mark.parametrize("vetted", [True, False])
def test_a_local_file_is_never_read(tmp_path, vetted):
    private = tmp_path / "private.txt"
    private.write_text("secret")
    document = f'<!DOCTYPE a [<!ENTITY x SYSTEM "{private.as_uri()}">]><a>&x;</a>'
    with pytest.raises(Failure, match="external entity") as refusal:
        text_of(document, vetted)
    assert "secret" not in refusal.value.message


def test_a_network_address_is_never_opened():
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/x"
        assert text_of(f'<!DOCTYPE a SYSTEM "{url}"><a>b</a>') == "b"
        for subset in (f'<!ENTITY x SYSTEM "{url}">', f'<!ENTITY % x PUBLIC "x" "{url}">%x;'):
            with pytest.raises(Failure, match="line 1: its DOCTYPE has the external entity 'x'"):
                text_of(f"<!DOCTYPE a [{subset}]><a>&x;</a>")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    "document",
    ['<!DOCTYPE a SYSTEM "a.dtd"><a b="&x;c"/>', '<!DOCTYPE a [%p;]><a b="&x;c"/>'],
)
def test_an_entity_that_cannot_be_known_is_not_dropped_in_silence(document):
    with pytest.raises(Failure, match="entity"):
        text_of(document)


BOMBS = {
    "exponential": pyramid("lol", 12, 10),
    "empty": pyramid("", 12, 10),
    "deep": pyramid("x", 9000, 1),
    "many": pyramid("x", 50_000, 1),
    "disguised": pyramid("lol", 12, 10).replace("&e5;", "&#38;e5;"),
    "quadratic": f'<!DOCTYPE a [<!ENTITY e "{"x" * 100_000}">]><a>{"&e;" * 100_000}</a>',
    "circular": '<!DOCTYPE a [<!ENTITY e "&f;"><!ENTITY f "&e;">]><a>&e;</a>',
    "one long comment": f"<a><!--{'<' * (20 << 20)}--></a>",
    "one long attribute": f"<a b='{'>' * (20 << 20)}'/>",
}


@pytest.mark.parametrize("bomb", BOMBS)
def test_a_bomb_is_refused_within_a_cap_on_memory_and_time(bomb):
    assert refusal_under_cap(VET, BOMBS[bomb].encode()).startswith("LIMIT_EXCEEDED bomb: ")


def test_a_default_that_every_element_would_get_is_refused():
    with pytest.raises(Failure, match="attribute list"):
        text_of('<!DOCTYPE a [<!ATTLIST b c CDATA "long">]><a><b/><b/></a>')
