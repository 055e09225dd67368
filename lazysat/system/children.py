"""Start a Python program that finds our modules, and ends when this process does."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from lazysat.system.processes import dying_with_parent


def start_python(arguments: list[str], errors: Path, **variables: str) -> "subprocess.Popen[bytes]":
    """In a session of its own, which Ctrl-C does not reach. All its output goes to `errors`."""
    command = dying_with_parent([sys.executable, "-P", *arguments])
    variables["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
    with open(errors, "ab") as file:
        streams: Any = {"stdin": subprocess.DEVNULL, "stdout": file, "stderr": file}
        environment = os.environ | variables
        return subprocess.Popen(command, env=environment, start_new_session=True, **streams)


def last_words(errors: Path) -> str:
    said = errors.read_text(errors="replace") if errors.exists() else ""
    return "".join(said.strip().splitlines()[-1:])
