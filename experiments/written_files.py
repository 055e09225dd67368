"""Write the formulas of `counting.toml` and `users.toml` into a folder, without hints.

python -m experiments.written_files FOLDER

A name is a function of `counting_problems` or `user_problems`, with its arguments. The sizes were
fixed by CaDiCaL's times alone. Every third name is kept apart as untuned.
"""

import itertools
import sys
from pathlib import Path

from pysat.card import CardEnc, EncType

from experiments import counting_problems, user_problems
from lazysat import Formula, write_dimacs

ENCODINGS = {
    "seq": EncType.seqcounter,
    "tot": EncType.totalizer,
    "sort": EncType.sortnetwrk,
    "card": EncType.cardnetwrk,
}
COUNTING = """
zarankiewicz-7-7-2-22 zarankiewicz-7-7-3-34 zarankiewicz-7-8-2-23 zarankiewicz-10-10-2-34
girth-11-5-17 girth-10-5-16 girth-11-6-15 girth-20-5-41 girth-12-5-19
turan-15-3-57 turan-15-3-56 turan-13-4-57
covering-9-4-7 covering-9-4-8 covering-10-3-16 covering-10-4-8
code-9-5-7 code-9-6-5 code-8-3-20 code-10-6-7
design-13-4-4-13 design-8-3-3-9 design-10-3-4-14 design-10-4-2-6
domination-2-6-11 domination-2-6-12 domination-5-3-12
packing-10-2-21 packing-12-2-24 packing-8-3-25
cap-7-2-9 cap-3-4-20 cap-11-2-13
"""
USERS = """
squares-6 squares-7 quasigroup-3-9 quasigroup-5-10 golfers-4-3-5 quasigroup-5-12
golfers-5-3-6 rounds-11-10 rounds-9-8 kneser-9-2-6 queens-8-8 queens-9-8
grid-10-10-3 grid-4-19-3 grid-7-13-3 triangles-3-17 ramsey-3-7-22 grid-5-16-3
ramsey-4-4-18 tournament-14-5 ramsey-3-6-18 array-11-6 steiner-11-3 array-16-7
shifts-9-7-4-3 cage-18-4 shifts-12-10-5-4 cage-19-4 zarankiewicz-8-8-2-25 tournament-13-5
girth-11-5-17 turan-15-3-57 girth-11-6-15 covering-9-4-7 covering-13-4-13 covering-10-3-16
code-9-5-7 design-10-3-4-14 design-12-4-3-10 domination-2-6-11 packing-12-2-25 cap-11-2-13
"""


def formula_of(name: str, encoding: str = "knf") -> Formula:
    """With its constraints whole, or in one of PySAT's encodings."""
    kind, *numbers = name.split("-")
    function = getattr(user_problems, kind, None) or getattr(counting_problems, kind)
    variables, clauses, constraints = function(*map(int, numbers))
    if encoding == "knf":
        return Formula.of(clauses, variables=variables, atmost=constraints)
    for literals, bound in constraints:
        counter = CardEnc.atmost(literals, bound, top_id=variables, encoding=ENCODINGS[encoding])
        clauses, variables = clauses + counter.clauses, max(variables, counter.nv)
    return Formula.of(clauses, variables=variables)


def main(folder: Path) -> None:
    for suite, names, forms in (
        ("counting", COUNTING, ["knf", *ENCODINGS]),
        ("users", USERS, ["seq"]),
    ):
        for (number, name), form in itertools.product(enumerate(names.split(), 1), forms):
            part = folder / suite / form / ("tuned" if number % 3 else "untuned")
            part.mkdir(parents=True, exist_ok=True)
            write_dimacs(formula_of(name, form), part / f"{name}.cnf")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
