"""Ctrl-C and SIGTERM set a flag, and the commands end themselves."""

import signal

received: list[int] = []


def catch() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: received.append(number))
