"""What RDF/XML and OWL/XML share: a safe XML parser whose errors name their place."""

from typing import Final
from xml.parsers import expat

from ontomend_reasoner.owl.draft import Draft

_ESCAPES: Final = str.maketrans(
    {
        "&": "&amp;",
        "<": "&lt;",
        ">": "&gt;",
        '"': "&quot;",
        "\n": "&#10;",
        "\r": "&#13;",
        "\t": "&#9;",
    }
)
_CUT_SHORT: Final = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def new_parser(text: str, draft: Draft) -> expat.XMLParserType:
    return expat.ParserCreate()


def run(parser: expat.XMLParserType, text: str, draft: Draft) -> None:
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.errors.messages[error.code]
        if error.code in _CUT_SHORT:
            cause = "it ends before its root element is closed; the file may be truncated"
        place = f"line {error.lineno}, column {error.offset + 1}"
        raise draft.unreadable(f"invalid XML: {cause}", place) from None
