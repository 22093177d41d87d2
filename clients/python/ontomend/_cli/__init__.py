"""The `ontomend` command."""

import gc
import sys
from collections.abc import Sequence

from ontomend._cli.status import Exit


def main(argv: Sequence[str] | None = None) -> int:
    try:
        # Imported here, so that a Ctrl-C in the first moments shows no traceback either.
        from ontomend._cli.dispatch import dispatch

        return dispatch(sys.argv[1:] if argv is None else argv)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    finally:
        if argv is None:
            gc.freeze()  # The process is ending: a last collection would only make it end later.
