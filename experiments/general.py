"""Plain DIMACS without hints, against CaDiCaL 3, and propagation speed against MiniSat."""

import random
from collections.abc import Iterator

import numpy as np
from pysat.solvers import Solver as Peer

from experiments.common import DATA, answers, mean_ratio, show, timed
from lazysat import Formula, Solver, problem, read_dimacs

Named = Iterator[tuple[str, Formula]]


def ours(formula: Formula, mode: str) -> Solver:
    solver = Solver(formula, mode=mode)
    solver.solve()
    return solver


def circuits() -> Named:
    for row in answers("aiger"):
        spec = f"bmc:{DATA / 'aiger' / row['file']},{row['depth']}"
        yield row["file"][:28], Formula.of(problem(spec).encode())


def satlib() -> Named:
    for row in answers("cnf"):
        yield row["file"], read_dimacs(DATA / "cnf" / row["file"])


def generated() -> Named:
    """Random k-SAT at the threshold, from seeds that were not used for tuning."""
    for size, variables, ratio in ((3, 220, 4.26), (4, 85, 9.9), (5, 50, 21.1)):
        for seed in (10, 11):
            rng = random.Random(seed)
            picks = (
                rng.sample(range(1, variables + 1), size) for _ in range(int(variables * ratio))
            )
            clauses = [[rng.choice([1, -1]) * variable for variable in pick] for pick in picks]
            yield f"random {size}-SAT, seed {seed}", Formula.of(clauses)


def against_cadical(instances: Named, least: float) -> None:
    """Ours includes loading and detection. CaDiCaL's is `solve` alone, unless a row says so."""
    rows, loading, plain = [], [], []
    for name, formula in instances:
        with Peer(name="cadical300") as peer:
            loaded = timed(peer.append_formula, list(formula))[0]
            seconds, answer = timed(peer.solve)
        if seconds > least:
            lazy, native = ours(formula, "lazy"), ours(formula, "native")
            assert lazy.get_status() == native.get_status() == answer
            rows.append([name, seconds, lazy.time(), native.time(), lazy.setup()["mapping"]])
            loading.append([name, loaded + seconds, lazy.time(), native.time()])
            if lazy.setup()["mapping"] == "none" and not lazy.setup()["symmetries"]:
                plain.append((lazy.time(), native.time()))
    shown = [row for row in rows if max(row[1:4]) > 0.2]
    groups = {"these": shown}
    if shown != rows:
        groups |= {f"all {len(rows)}": rows, f"all {len(rows)}, its loading counted": loading}
    means = [
        [f"over CaDiCaL, {label}", *(mean_ratio((r[i], r[1]) for r in group) for i in (1, 2, 3))]
        for label, group in groups.items()
    ]
    show(["", "CaDiCaL s", "lazy s", "native s", "mapping"], shown + [[*m, ""] for m in means])
    if plain:
        print(
            f"With no mapping ({len(plain)} formulas), lazy over native: {mean_ratio(plain):.3f}\n"
        )


def against_minisat() -> None:
    """The best of five runs each. Loading is left out, with what MiniSat propagates during it."""
    rows, pooled = [], np.zeros((2, 2))
    for name, formula in satlib():
        if name.startswith("bmc-ibm"):
            runs = []
            for _ in range(5):
                with Peer(name="minisat22", bootstrap_with=list(formula)) as peer:
                    before, seconds = peer.accum_stats()["propagations"], timed(peer.solve)[0]
                    theirs = (peer.accum_stats()["propagations"] - before, seconds)
                solver = Solver(formula, mode="native")
                solver.propagate()
                solver.solve()
                runs.append([(solver.accum_stats()["propagations"], solver.time()), theirs])
            best = np.min(runs, axis=0)
            pooled += best
            rows.append([name, 1000 * best[0, 1], *rates(best)])
    mean = ["geometric mean", "", "", "", mean_ratio(row[2:4] for row in rows)]
    headings = ["", "native ms", "native, million a second", "MiniSat", "ratio"]
    show(headings, [*rows, ["all four together", 1000 * pooled[0, 1], *rates(pooled)], mean])


def rates(counts_and_seconds: np.ndarray) -> list[float]:
    own, theirs = counts_and_seconds[:, 0] / counts_and_seconds[:, 1] / 1e6
    return [own, theirs, own / theirs]


if __name__ == "__main__":
    against_cadical(circuits(), 0)
    against_cadical((item for part in (satlib(), generated()) for item in part), 0.2)
    against_minisat()
