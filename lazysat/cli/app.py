"""Find the command, run it, and turn its errors into one message each."""

import difflib
import importlib
import logging
import os
import pkgutil
import sys
from pathlib import Path

import cyclopts

from lazysat.errors import LazysatError, check_platform, logger
from lazysat.system.version import __version__

COMMANDS = ["solve", "compare", "encode", "check", "number", "antibandwidth", "bmc", "plan"]
COMMANDS += ["optimum", "enumerate", "experiment", "report"]
_OWN_FLAGS = ["-h", "--help", "--version"]
_ABOUT = (
    "A SAT solver for formulas that repeat themselves. 'lazysat FILE' means 'lazysat solve FILE'."
)


class _Comments(logging.Handler):
    """Notes and warnings go to standard error, as DIMACS comments."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = "warning: " * (record.levelno >= logging.WARNING) + record.getMessage()
        if text not in self._said:  # a command may read a file twice
            self._said.add(text)
            print(f"c {text}", file=sys.stderr, flush=True)


def _dispatch(arguments: list[str]) -> int:
    if "--help-all" in arguments:
        _dispatch([word for word in arguments[:1] if word in COMMANDS] + ["--help"])
        importlib.import_module("lazysat.cli.flags").print_hidden_flags()
        return 0
    first = arguments[0] if arguments else "--help"
    if first not in COMMANDS + _OWN_FLAGS:
        near = difflib.get_close_matches(first, COMMANDS, n=1, cutoff=0.75)
        if near and first.isalpha() and not Path(first).exists():
            hint = f"did you mean {near[0]!r}?"
            raise LazysatError(f"{first!r} is neither a command nor a file; {hint}")
        first, arguments = "solve", ["solve", *arguments]
    app = cyclopts.App("lazysat", help=_ABOUT, version=__version__, help_format="plaintext")
    for place, name in enumerate(COMMANDS):
        if first in (name, *_OWN_FLAGS):
            command = pkgutil.resolve_name(f"lazysat.cli.{name}_command:{name}")
            app.command(command, sort_key=place)
    status = app(arguments, exit_on_error=False, print_error=False, result_action="return_value")
    return int(status or 0)


def run(arguments: list[str]) -> int:
    logger.addHandler(_Comments())
    logger.setLevel(logging.WARNING if {"-q", "--quiet"} & set(arguments) else logging.INFO)
    logger.propagate = False
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.set_int_max_str_digits(0)  # for the order of a group
    try:
        check_platform()
        status = _dispatch(arguments)
        sys.stdout.flush()
        return status
    except cyclopts.CycloptsError as error:
        error.verbose = False
        status, message = 2, str(error)
    except LazysatError as error:
        status, message = 1, str(error) or "interrupted"
    except MemoryError:
        status, message = 1, "out of memory"
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        status, message = 1, f"{error.filename or 'output'}: {error.strerror or error}"
    print(f"lazysat: error: {message}", file=sys.stderr)
    return status
