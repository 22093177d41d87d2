import codecs
import gzip
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ontomend_common.errors import Failure, Reason
from ontomend_common.inputs import MAX_DOCUMENT_BYTES, decode, read_text, unpack
from tests.support.capped import refusal_under_cap

TEXT = "source,target\nhttp://a#Café,http://b#Küche\n"
PACKED = gzip.compress(TEXT.encode())
UNPACK = "from ontomend_common.inputs import unpack; unpack(content, 'big')"


def zipped(member):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr(member, TEXT)
    return archive.getvalue()


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n<a>Привет</a>'


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        PACKED,
        gzip.compress(PACKED),
        gzip.compress(TEXT.encode()[:9]) + gzip.compress(TEXT.encode()[9:]),
    ],
    ids=["plain", "gzip", "twice", "two members"],
)
def test_gzip_is_taken_off(content):
    assert unpack(content, "file") == TEXT.encode()


STRANGERS = [
    (b"", "empty"),
    (codecs.BOM_UTF8 + b" \r\n", "empty"),
    (gzip.compress(b""), "empty"),
    (PACKED[:-6], "truncated"),
    (PACKED[:-8] + bytes(8), "damaged"),
    (b"\n<!DOCTYPE html><html><title>Sign in</title>", "HTML page"),
    ("<?xml version='1.0'?><!-- x --><HTML lang='en'>".encode("utf-16"), "HTML page"),
    (b"404: Not Found", "web server's error"),
    (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "Git LFS pointer"),
    (zipped("mappings.csv"), "zip archive"),
    (zipped("xl/workbook.xml"), "Save it as CSV"),
    (b"%PDF-1.7\n", "PDF"),
]


@pytest.mark.parametrize(("content", "cause"), STRANGERS, ids=[cause for _, cause in STRANGERS])
def test_what_is_plainly_no_document_gets_its_own_error(content, cause):
    with pytest.raises(Failure, match=f"^file: .*{cause}") as refusal:
        unpack(content, "file")
    assert refusal.value.reason is Reason.UNREADABLE_DOCUMENT


def test_a_decompression_bomb_is_refused_before_it_fills_the_memory():
    four_gigabytes = gzip.compress(b"x" * (1 << 22)) * 1024
    refusal = refusal_under_cap(UNPACK, four_gigabytes, megabytes=700)
    assert refusal.startswith("LIMIT_EXCEEDED big, once unpacked: it is larger than 256 MiB")


def test_a_document_may_be_as_large_as_the_limit_and_no_larger():
    assert len(unpack(bytes(MAX_DOCUMENT_BYTES), "file")) == 256 << 20
    with pytest.raises(Failure, match="larger than 256 MiB"):
        unpack(bytes(MAX_DOCUMENT_BYTES + 1), "file")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_is_read_in_any_form_without_a_caveat(encoding):
    assert decode(TEXT.encode(encoding), "file") == (TEXT, ())


def test_a_code_page_is_never_guessed_in_silence():
    text, [caveat] = decode(TEXT.encode("cp1252"), "file")
    assert text == TEXT
    assert (caveat.code, caveat.example) == ("guessed_encoding", "http://a#Café")
    assert "file is not UTF-8 (line 2)" in caveat.message


def test_a_code_page_that_the_caller_or_the_file_names_is_used():
    assert decode("Привет".encode("cp1251"), "file", "cp1251") == ("Привет", ())
    assert decode(declared("KOI8-R").encode("koi8-r"), "file") == (declared("KOI8-R"), ())


def test_a_byte_order_mark_outranks_a_named_encoding():
    assert decode(TEXT.encode("utf-16"), "file", "cp1251") == (TEXT, ())


def test_a_declaration_that_an_editor_left_behind_does_not_garble_the_text():
    assert decode(declared("UTF-16").encode(), "file") == (declared("UTF-16"), ())
    text, [caveat] = decode(declared("ISO-8859-1").encode(), "file")
    assert (text, caveat.code) == (declared("ISO-8859-1"), "guessed_encoding")


@pytest.mark.parametrize("encoding", ["klingon", "zlib", "punycode", "unicode_escape", "\0"])
def test_only_real_character_encodings_can_be_named(encoding):
    with pytest.raises(Failure, match="not a known character encoding") as refusal:
        decode(b"text", "file", encoding)
    assert refusal.value.reason is Reason.INVALID_REQUEST


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.encode() + b"\xff and on", "line 3: the bytes ff are not valid utf-8"),
        (TEXT.encode() + "é".encode()[:1], "line 3: it ends in the middle of a character"),
        (TEXT.encode("utf-16")[:-1], "line 2: it ends in the middle of a character"),
        (TEXT.encode() + bytes(4), "line 3: it holds a NUL character"),
    ],
)
def test_damaged_text_is_refused_with_its_place(content, message):
    with pytest.raises(Failure, match=message):
        decode(content, "file")


@given(st.binary(max_size=40), st.sampled_from([b"", codecs.BOM_UTF8, codecs.BOM_UTF16_BE]))
def test_whatever_is_decoded_can_be_saved_as_it_was(content, mark):
    try:
        decoded = read_text(mark + content, "file")
    except Failure:
        return
    assert decoded.mark + decoded.text.encode(decoded.encoding) == mark + content
