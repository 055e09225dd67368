"""Memory over a ten-minute run, once a minute. Nothing is timed, so other work may run."""

import psutil

from experiments.common import show
from lazysat import Solver, problem

if __name__ == "__main__":
    solver, megabytes = Solver(problem("vdw:4,8,146").encode(), time_limit=60), []
    while len(megabytes) < 10 and solver.solve() is None:
        megabytes.append(psutil.Process().memory_info().rss // 10**6)
    show(["minute", *map(str, range(1, len(megabytes) + 1))], [["MB", *megabytes]])
