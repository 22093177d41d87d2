"""The command's exit statuses."""

from enum import IntEnum


class Exit(IntEnum):
    SUCCESS = 0
    FAULT = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAILURE = 4
    # As a shell reports the signals: 128 and their number.
    INTERRUPTED = 130
    BROKEN_PIPE = 141
