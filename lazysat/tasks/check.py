"""Check a proof in a file. This loads no part of the solver."""

import math
from collections.abc import Callable

from lazysat.checker.lrat import Verdict, check_chunks
from lazysat.formats.source import byte_chunks
from lazysat.model.formula import join
from lazysat.problems import load


def check_file(
    sources: list[str], proof: str, *, relaxed: bool, progress: Callable[[str], object]
) -> Verdict:
    """Check a proof of the sources' clauses, which it numbers in their order."""
    formula = join([load(source, relaxed=relaxed)[0] for source in sources])
    return check_chunks(formula, byte_chunks(proof, math.inf), progress)
