"""The command line: one thin file a command."""

import contextlib
import os
import sys

from lazysat.system import signals


def main() -> None:
    signals.catch()  # before the slow imports, so that an early Ctrl-C is heard too
    from lazysat.cli.app import run
    from lazysat.system.folders import tidy_up

    status = run(sys.argv[1:])
    # An interrupted command may have left a thread in compiled code, so do not wait for any.
    tidy_up()
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError):
            stream.flush()
    os._exit(status)
