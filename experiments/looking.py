"""What it costs to look for counters and groups in formulas that have none worth using."""

from unittest import mock

import lazysat
from experiments.common import mean_ratio, show
from experiments.general import circuits, generated
from experiments.symmetric_files import parity
from lazysat import Formula


def seconds(formula: Formula, **options: object) -> float:
    return lazysat.solve(formula, conflict_limit=20_000, **options).seconds


def without_recovery(formula: Formula) -> float:
    with mock.patch("lazysat.analysis.constraints.recover_constraints", lambda _: []):
        return seconds(formula)


def counted(formula: Formula) -> Formula:
    """With a counter, and no group behind it."""
    from pysat.card import CardEnc

    n = formula.variables
    return Formula.of([*formula, *CardEnc.atmost(list(range(1, n + 1)), n // 2, n).clauses])


if __name__ == "__main__":
    seconds(Formula.of(parity(8, 0)))
    random = [formula for _, formula in generated()]
    unrolled = [(seconds(f), seconds(f, symmetry="none")) for _, f in circuits()]
    rows = {
        "unrolled circuits, over `--symmetry none`": unrolled,
        "those of them that take over 0.2 s": [pair for pair in unrolled if max(pair) > 0.2],
        "random formulas, over no recovery": [(seconds(f), without_recovery(f)) for f in random],
        "the same with a counter": [
            (seconds(f), without_recovery(f)) for f in map(counted, random)
        ],
    }
    sums = ([sum(side) for side in zip(*pairs, strict=True)] for pairs in rows.values())
    cells = (
        [name, len(pairs), mean_ratio(pairs), a / b]
        for (name, pairs), (a, b) in zip(rows.items(), sums, strict=True)
    )
    show(["", "formulas", "time, mean ratio", "time, all together"], cells)
