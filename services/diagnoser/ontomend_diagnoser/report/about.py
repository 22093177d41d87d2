"""What a report says that the response does not."""

from collections.abc import Sequence
from dataclasses import dataclass

from ontomend.common.v1 import common_pb2
from ontomend.diagnoser.v1 import diagnoser_pb2


@dataclass(frozen=True, slots=True)
class About:
    """The documents' names, and the verdict before the repair.

    `excused` counts the classes that are unsatisfiable without any mapping, and so stay that way.
    """

    ontologies: Sequence[str]
    alignment: str
    status_before: "common_pb2.Status.ValueType"
    unsatisfiable_before: int | None
    consistency_only: bool = False
    excused: int = 0


def after(
    result: diagnoser_pb2.RepairResponse, about: About
) -> tuple["common_pb2.Status.ValueType", int | None]:
    """The verdict on the repaired alignment and its unsatisfiable classes, as far as proven."""
    if not result.verified:
        return common_pb2.STATUS_UNDECIDED, None
    if about.consistency_only:
        return common_pb2.STATUS_CONSISTENT, None
    status = common_pb2.STATUS_INCOHERENT if about.excused else common_pb2.STATUS_COHERENT
    return status, about.excused
