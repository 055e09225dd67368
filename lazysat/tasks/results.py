"""What the functions return. The fields are the keys of each command's `--json`, in order."""

from typing import Any

import attrs

from lazysat.model.notebook import brief, html_table


@attrs.frozen(kw_only=True, repr=False)
class Result:
    def _fields(self) -> dict[str, Any]:
        return attrs.asdict(self, recurse=False)

    def __repr__(self) -> str:
        long = "statistics", "searches"
        shown = (f"{k}={brief(v)}" for k, v in self._fields().items() if k not in long)
        return f"<{type(self).__name__} {', '.join(shown)}>"

    def _repr_html_(self) -> str:
        return html_table([type(self).__name__, ""], self._fields().items())


@attrs.frozen(kw_only=True, repr=False)
class Solution(Result):
    status: str
    model: list[int] | None
    seconds: float
    statistics: dict[str, Any]
    mapping: str
    group: dict[str, float] | None
    detected: bool
    repeating_share: float
    symmetries: int
    symmetric_share: float
    breaking_clauses: int
    search: str
    cardinality: dict[str, int]
    unused_mapping: str | None
    answered_by: str | None
    searches: list[dict[str, Any]]
    verified: bool
    check_seconds: float


@attrs.frozen(kw_only=True, repr=False)
class BmcResult(Result):
    frame: int | None
    witness: str
    depth: int | None
    complete: bool
    statistics: dict[str, Any]
    seconds: float
    verified: bool
    check_seconds: float


@attrs.frozen(kw_only=True, repr=False)
class PlanResult(Result):
    status: str
    plan: list[str] | None
    cost: float | None
    depth: int | None
    statistics: dict[str, Any]
    seconds: float


@attrs.frozen(kw_only=True, repr=False)
class NumberResult(Result):
    number: int | None
    lower_bound: int
    upper_bound: int | None
    colouring: list[int]
    model: list[int] | None
    statistics: dict[str, Any]
    seconds: float
    verified: bool
    check_seconds: float


@attrs.frozen(kw_only=True, repr=False)
class AntibandwidthResult(Result):
    width: int | None
    labels: list[int] | None
    nodes: list[Any] | None
    optimal: bool
    statistics: dict[str, Any]
    seconds: float
    verified: bool
    check_seconds: float


@attrs.frozen(kw_only=True, repr=False)
class EnumerationResult(Result):
    count: int
    complete: bool
    models: list[list[int]] | None
    group: dict[str, Any] | None
    statistics: dict[str, Any]
    seconds: float


@attrs.frozen(kw_only=True, repr=False)
class OptimumResult(Result):
    status: str
    best: int | None
    optimal: bool
    bound: int | None
    model: list[int] | None
    verified: bool
    check_seconds: float
    classes: int | None
    group: dict[str, Any] | None
    statistics: dict[str, Any]
    seconds: float


@attrs.frozen(kw_only=True, repr=False)
class OptimumTable(Result):
    rows: list[dict[str, Any]]  # each has `n`, and the fields of an `OptimumResult`

    def _repr_html_(self) -> str:
        shown = "n", "best", "optimal", "verified", "classes", "seconds"
        return html_table(shown, ([row[key] for key in shown] for row in self.rows))


@attrs.define
class Best:
    """What `optimum` has found so far. Another thread may read this at any time."""

    example: tuple[int, list[int], Any] | None = None  # its value, its model, a family's answer
    is_proved: bool = False  # that there is no better one
    is_verified: bool = False
    classes: int | None = None
    group: dict[str, Any] | None = None

    @property
    def value(self) -> int | None:
        return self.example[0] if self.example else None
