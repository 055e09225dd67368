"""A limit on wall time and one on CPU time, which a busy machine does not shorten."""

import time

import attrs


@attrs.frozen
class Deadline:
    """It counts from when it is made."""

    seconds: float | None
    cpu_seconds: float | None
    start: float = attrs.Factory(time.perf_counter)
    cpu_start: float = attrs.Factory(time.process_time)

    def elapsed(self) -> float:
        return time.perf_counter() - self.start

    def has_passed(self) -> bool:
        cpu = self.cpu_seconds
        if cpu is not None and time.process_time() - self.cpu_start >= cpu:
            return True
        return self.seconds is not None and self.elapsed() >= self.seconds
