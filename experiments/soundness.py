"""Many generated cases through `check_sound`, over all modes and mappings.

python -m experiments.soundness FIRST_SEED CASES MOST_VARIABLES [declared]

It draws as `lazysat.testing.formulas` does, but from a seed, which is many times as fast. With
`declared`, the solver looks for no mapping or symmetry beyond those that a formula declares.
"""

import collections
import gc
import logging
import random
import sys

from lazysat.testing import check_sound
from lazysat.testing.strategies import formula_from
from tests.support import random_options

if __name__ == "__main__":
    logging.getLogger("lazysat").setLevel(logging.ERROR)  # false declarations are meant
    first, count, most = map(int, [*sys.argv[1:], 12][:3])
    gc.freeze()
    totals = collections.Counter()
    for seed in range(first, first + count):
        rng = random.Random(seed)
        formula, options = formula_from(rng.randint, variables=most), random_options(rng, threads=1)
        if sys.argv[4:] == ["declared"]:
            options["mapping"] = formula.mapping or "none"
            options["symmetry"] = list(formula.symmetries) or "none"
        try:
            totals.update({"cases": 1, "clauses": check_sound(formula, **options)})
        except BaseException:
            print("seed", seed, dict(totals))
            raise
        if totals["cases"] % 5_000 == 0 or totals["cases"] == count:
            print(dict(totals), flush=True)
