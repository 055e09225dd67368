"""Count the learned clauses by size: their ranges, and their uses in conflict analysis."""

from lazysat.engine.ranges import count
from lazysat.engine.store.state import HISTOGRAM_COUNTS, State
from lazysat.engine.store.state import HISTOGRAM_SIZES as SIZES
from lazysat.jit import kernel

COUNTS = ("learned", "instantiations", "uses", "e_uses")
_LEARNED, _INSTANTIATIONS, _USES, _E_USES = range(HISTOGRAM_COUNTS)


@kernel
def count_learned(s: State, size: int, range_: int) -> None:
    s.histogram[_LEARNED * SIZES + min(size, SIZES - 1)] += 1
    s.histogram[_INSTANTIATIONS * SIZES + min(size, SIZES - 1)] += count(s.mapping, range_)


@kernel
def count_use(s: State, size: int, is_e_clause: bool) -> None:
    s.histogram[(_E_USES if is_e_clause else _USES) * SIZES + min(size, SIZES - 1)] += 1
