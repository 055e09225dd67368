"""Problems as users write them, against CaDiCaL and satsuma, which must be on the PATH.

python -m experiments.written counting|users RESULTS.jsonl

Each run is added to the file as it ends, so the command may be stopped and run again.
"""

import itertools
import json
import shutil
import sys
from pathlib import Path

from experiments.common import mean_ratio, show
from experiments.written_formulas import COUNTING, ENCODINGS, USERS, broken_by_hand, formula_of
from lazysat import Options, solve
from lazysat.lab.run import Job, Peer, run


def _shell(line: str) -> Peer:
    return Peer(command=(str(shutil.which("sh")), "-c", line))


ALONE = {"searches": "main"}
CADICAL = _shell('exec cadical -q -n "$0"')
PEERS = {"CaDiCaL": ("seq", CADICAL)} | {
    f"satsuma {how}": (
        "seq",
        _shell(f'satsuma {how} --file "$0" --out-file out >log && exec cadical -q -n out'),
    )
    for how in ("fix", "lex")
}
ROWS = {  # the encoding and the solver; ratios are over the first row
    "counting": {
        **{f"images, {form}": (form, Options(**ALONE)) for form in ["knf", *ENCODINGS]},
        "eager, knf": ("knf", Options(mode="eager", **ALONE)),
        "native, knf": ("knf", Options(mode="native", **ALONE)),
        "defaults, seq": ("seq", Options()),
        "CaDiCaL, broken by hand": ("hand", CADICAL),
        **{name: PEERS[name] for name in ("CaDiCaL", "satsuma fix")},
    },
    "users": {
        "defaults": ("seq", Options()),
        "no breaking": ("seq", Options(break_symmetry=False)),
        "no symmetric models": ("seq", Options(symmetric_models=False)),
        **PEERS,
    },
}


def measure(suite: str, names: list[str], limit: float, path: Path) -> dict:
    """By row and name: the status and the seconds."""
    lines = path.read_text().splitlines() if path.exists() else []
    runs = {(row, name): outcome for row, name, *outcome in map(json.loads, lines)}
    peers_first = sorted(ROWS[suite].items(), key=lambda item: isinstance(item[1][1], Options))
    for (row, (form, solver)), name in itertools.product(peers_first, names):
        if (row, name) not in runs:
            formula = broken_by_hand(name) if form == "hand" else formula_of(name, form)
            if isinstance(solver, Peer):
                outcome = run(Job(formula, solver, limit))
            else:
                outcome = solve(formula, **solver.keywords(time_limit=limit))
            runs[row, name] = [outcome.status.replace("UNKNOWN", "TIMEOUT"), outcome.seconds]
            with path.open("a") as file:
                print(json.dumps([row, name, *runs[row, name]]), file=file)
    for name in names:
        answers = {runs[row, name][0] for row in ROWS[suite]} - {"TIMEOUT"}
        assert answers in ({"SAT"}, {"UNSAT"}, set()), (name, answers)
    return runs


def main(suite: str, path: str) -> None:
    names, limit = (COUNTING.split(), 10) if suite == "counting" else (USERS.split(), 5)
    runs, rows, untuned = measure(suite, names, limit, Path(path)), list(ROWS[suite]), names[2::3]
    times = {
        key: limit if status == "TIMEOUT" else min(s, limit) for key, (status, s) in runs.items()
    }

    def figures(row: str, chosen: list[str]) -> list:
        pairs = [(times[row, name], times[rows[0], name]) for name in chosen]
        return [sum(own < limit for own, _ in pairs), mean_ratio(pairs)]

    headings = [f"solved, of {len(names)}", "time", f"untuned, of {len(untuned)}", "time"]
    show(["", *headings], [[row, *figures(row, names), *figures(row, untuned)] for row in rows])
    show(["", *rows], [[name, *(float(times[row, name]) for row in rows)] for name in names])


if __name__ == "__main__":
    main(*sys.argv[1:])
