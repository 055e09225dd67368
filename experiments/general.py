"""Plain DIMACS without hints, against CaDiCaL 3, and propagation speed against MiniSat."""

import random
from collections.abc import Iterator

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
    """Ours includes loading and detection. CaDiCaL's time is `solve` alone."""
    rows, plain = [], []
    for name, formula in instances:
        with Peer(name="cadical300", bootstrap_with=list(formula)) as peer:
            seconds, answer = timed(peer.solve)
        if seconds > least:
            lazy, native = ours(formula, "lazy"), ours(formula, "native")
            assert lazy.get_status() == native.get_status() == answer
            rows.append([name, seconds, lazy.time(), native.time(), lazy.setup()["mapping"]])
            if lazy.setup()["mapping"] == "none" and not lazy.setup()["symmetries"]:
                plain.append((lazy.time(), native.time()))
    shown = [row for row in rows if max(row[1:4]) > 0.2]
    for label, chosen in (("these", shown), (f"all {len(rows)}", rows))[: 1 + (shown != rows)]:
        means = [mean_ratio((row[i], row[1]) for row in chosen if row[4]) for i in (1, 2, 3)]
        shown = [*shown, [f"over CaDiCaL, {label}", *means, ""]]
    show(["", "CaDiCaL s", "lazy s", "native s", "mapping"], shown)
    if plain:
        print(
            f"With no mapping ({len(plain)} formulas), lazy over native: {mean_ratio(plain):.3f}\n"
        )


def against_minisat() -> None:
    """The best of five runs each, with loading left out on both sides."""
    rows = []
    for name, formula in satlib():
        if name.startswith("bmc-ibm"):
            rates = []
            for _ in range(5):
                with Peer(name="minisat22", bootstrap_with=list(formula)) as peer:
                    seconds = timed(peer.solve)[0]
                    theirs = peer.accum_stats()["propagations"] / seconds
                solver = Solver(formula, mode="native")
                solver._session.prepare()
                solver.solve()
                rates.append((solver.accum_stats()["propagations"] / solver.time(), theirs))
            rate, theirs = map(max, zip(*rates, strict=True))
            rows.append([name, rate / 1e6, theirs / 1e6, rate / theirs])
    mean = mean_ratio((row[1], row[2]) for row in rows)
    show(
        ["million propagations a second", "native", "MiniSat", "ratio"],
        [*rows, ["mean", "", "", mean]],
    )


if __name__ == "__main__":
    against_cadical(circuits(), 0)
    against_cadical((item for part in (satlib(), generated()) for item in part), 0.2)
    against_minisat()
