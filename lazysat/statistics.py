"""Every counter, declared once. The engine's fields and all reports derive from this."""

from typing import Any

import attrs


def _counter(meaning: str) -> Any:
    return attrs.field(default=0, metadata={"help": meaning})


@attrs.define
class Statistics:
    conflicts: int = _counter("conflicts analysed; adding an e-clause is none")
    decisions: int = _counter("branching decisions")
    propagations: int = _counter("literals propagated")
    restarts: int = _counter("restarts")
    e_clauses: int = _counter("copies added")
    generators: int = _counter("generators learned, images included")
    admitted: int = _counter("lazy mode: learned clauses that became generators")
    no_range: int = _counter("those that did not, as they have no e-clause")
    too_long: int = _counter("those that were longer than generator_size")
    not_admitted: int = _counter("those of a size that did not earn its cost at the time")
    e_propagations: int = _counter("literals implied and conflicts found by e-clauses")
    moving: int = _counter("learned clauses whose range holds more than themselves")
    images: int = _counter("images taken of learned clauses")
    lemmas: int = _counter("lemmas proved in a window")
    scans: int = _counter("scans of the parked generators")
    woken: int = _counter("instantiations that a scan woke")
    reductions: int = _counter("reductions of clauses or generators")
    compactions: int = _counter("compactions of the arena")
    vivified: int = _counter("learned clauses and generators that vivification shortened")
    subsumed: int = _counter("input clauses subsumed or strengthened")
    eliminated: int = _counter("variables eliminated")
    rephases: int = _counter("resets of the phases")
    walks: int = _counter("rounds of local search")
    helped: int = _counter("conflicts taken from the second thread")
    store_bytes: int = _counter("the most memory that clauses, generators and their watchers took")
    overhead: float = _counter("seconds spent making e-clauses and generators, and scanning")
    admitted_share: float = _counter("the admitted, over all four kinds of learned clause")
    active_e: float = _counter("Active-E: mean live over total, for what stems from e-clauses")
    active_c: float = _counter("Active-C: the same for the other learned clauses")


def with_share(counts: dict[str, Any]) -> dict[str, Any]:
    """A share cannot be added up as counts are."""
    learned = sum(counts[name] for name in ("admitted", "no_range", "too_long", "not_admitted"))
    return counts | {"admitted_share": counts["admitted"] / max(learned, 1)}
