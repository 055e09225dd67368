"""Start a program so that it ends when this process does, however that happens.

Run as a script, this file asks for that and then becomes the program.
"""

import ctypes
import os
import signal
import sys

_SET_PARENT_DEATH_SIGNAL = 1


def dying_with_parent(command: list[str]) -> list[str]:
    """The command to run in its stead. Only Linux has the means; elsewhere it is unchanged."""
    if sys.platform != "linux":
        return command
    return [sys.executable, "-I", "-S", __file__, str(os.getpid()), *command]


if __name__ == "__main__":
    ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    if os.getppid() == int(sys.argv[1]):
        os.execv(sys.argv[2], sys.argv[2:])
