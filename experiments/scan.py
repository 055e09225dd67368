"""The scan alone: all parked generators, under trails that the search has met."""

import time

from experiments.common import markdown
from experiments.natural_problems import labelling, packing, pinwheel, word
from lazysat import Solver, problem
from lazysat.engine.generators.rows import follow_trail
from lazysat.engine.generators.scan import scan_rows
from lazysat.engine.store.state import State
from lazysat.jit import entry
from lazysat.solver import portfolio_of

FORMULAS = {
    "packing colouring": lambda: packing((1, 5), 8, 150),
    "labelling": lambda: labelling((1, 4), 15, 100),
    "word": lambda: word(4, "7/5", 1, 122),
    "pinwheel": lambda: pinwheel((3, 4, 9, 17, 18, 25, 26, 32, 40), 150),
    "van der Waerden": lambda: problem("vdw:3,12,135").encode(),
}
TRAILS, FIRST, STEP = 300, 2000, 10  # the last two are conflicts


@entry
def _scan_all(s: State) -> None:
    follow_trail(s)
    s.schedule.full_scan, pending = True, len(s.watches.pending)
    scan_rows(s)
    s.watches.pending.truncate(pending)


def _measure(formula) -> list:
    solver = Solver(formula, searches="main", look_after=0, window_after=0)
    seconds = generators = instantiations = literals = 0
    for number in range(TRAILS):
        solver.conf_budget(STEP if number else FIRST)
        if solver.solve_limited() is not None:
            break
        state, start = portfolio_of(solver).search.engine.state, time.perf_counter()
        _scan_all(state)
        seconds += time.perf_counter() - start
        parked = [generator for generator in solver.generators() if generator.parked]
        generators, instantiations = (
            generators + len(parked),
            instantiations + sum(map(len, parked)),
        )
        literals += sum(len(generator._lowest) for generator in parked)
    counts = f"{generators / number:,.0f}", f"{literals / generators:.0f}"
    return [*counts, f"{1e9 * seconds / generators:.1f}", f"{instantiations / seconds / 1e6:,.0f}"]


def table(runs) -> str:
    rows = [[n, *runs.once(["scan", n], lambda m=m: _measure(m()))] for n, m in FORMULAS.items()]
    headings = [
        "",
        "parked",
        "literals each",
        "nanoseconds each",
        "million instantiations a second",
    ]
    return markdown(headings, rows)
