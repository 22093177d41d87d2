"""The report of a repair: a view of its response, as JSON or as one self-contained page."""

from ontomend.diagnoser.v1 import diagnoser_pb2
from ontomend_diagnoser.report.about import About

__all__ = ["About", "render_report"]


def render_report(result: diagnoser_pb2.RepairResponse, about: About, html: bool) -> bytes:
    """The report in UTF-8."""
    # Imported here, so that a repair without a report pays nothing.
    from ontomend_diagnoser.report import page, record

    return (page.render if html else record.render)(result, about).encode()
