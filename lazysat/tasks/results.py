"""What the tasks return. A result's fields are the keys of its command's `--json`.

The defaults are the result of a task that was stopped before it found anything.
"""

from typing import Any, Generic, TypeVar

import attrs

from lazysat.model.arrays import Bools
from lazysat.model.formula import Formula
from lazysat.model.notebook import brief, html_table
from lazysat.search.setup import Setup

NUMBERS = "vdw:J,K (or more lengths), schur:C, ramsey:S,T, colouring:FILE or FILE.py:NAME"
STATUS = {True: "SAT", False: "UNSAT", None: "UNKNOWN"}


@attrs.frozen(kw_only=True, repr=False)
class Result:
    def fields(self) -> dict[str, Any]:
        """Its own come first."""
        own_first = sorted(attrs.fields(type(self)), key=lambda field: field.inherited)
        return {field.name: getattr(self, field.name) for field in own_first}

    def __repr__(self) -> str:
        long = "statistics", "searches"
        shown = (f"{k}={brief(v)}" for k, v in self.fields().items() if k not in long)
        return f"<{type(self).__name__} {', '.join(shown)}>"

    def _repr_html_(self) -> str:
        return html_table([type(self).__name__, ""], self.fields().items())


@attrs.frozen(kw_only=True, repr=False)
class Tallied(Result):
    seconds: float = 0.0
    statistics: dict[str, Any] = attrs.Factory(dict)


@attrs.frozen(kw_only=True, repr=False)
class Checked(Tallied):
    verified: bool = False
    check_seconds: float = 0.0


@attrs.frozen(kw_only=True, repr=False)
class Solution(Checked, Setup):
    status: str = "UNKNOWN"
    model: list[int] | None = None


@attrs.frozen(kw_only=True, repr=False)
class BmcResult(Checked):
    frame: int | None = None
    witness: str = "2\nb0\n.\n"
    depth: int | None = None
    complete: bool = False


@attrs.frozen(kw_only=True, repr=False)
class PlanResult(Tallied):
    status: str = "UNKNOWN"
    plan: list[str] | None = None
    cost: float | None = None
    depth: int | None = None


@attrs.frozen(kw_only=True, repr=False)
class NumberResult(Checked):
    number: int | None = None
    lower_bound: int = 1
    upper_bound: int | None = None
    colouring: list[int] = attrs.Factory(list)
    model: list[int] | None = None


@attrs.frozen(kw_only=True, repr=False)
class AntibandwidthResult(Checked):
    width: int | None = None
    labels: list[int] | None = None
    nodes: list[Any] | None = None
    optimal: bool = False


@attrs.frozen(kw_only=True, repr=False)
class EnumerationResult(Tallied):
    count: int = 0
    complete: bool = False
    models: list[list[int]] | None = None
    group: dict[str, Any] | None = None


@attrs.frozen(kw_only=True, repr=False)
class OptimumResult(Checked):
    status: str = "UNKNOWN"
    best: int | None = None
    optimal: bool = False
    bound: int | None = None
    model: list[int] | None = None
    classes: int | None = None
    group: dict[str, Any] | None = None


@attrs.frozen(kw_only=True, repr=False)
class OptimumTable(Result):
    rows: list[dict[str, Any]]  # each has `n`, and the fields of an `OptimumResult`

    def _repr_html_(self) -> str:
        shown = "n", "best", "optimal", "verified", "classes", "seconds"
        return html_table(shown, ([row[key] for key in shown] for row in self.rows))


R = TypeVar("R", bound=Tallied)


@attrs.frozen
class Report(Generic[R]):
    """What a task has reached. It yields one after each step, and the last one stands."""

    result: R
    lines: list[str] = attrs.Factory(list)  # that a command shows with it
    example: tuple[Any, Any] | None = None  # a family and its verified answer, to draw
    values: Bools | None = None  # a model, by variable; as a list it takes 40 times the memory
    source: Formula | None = None  # whose file says how a model is printed

    def drawing(self) -> list[str]:
        return self.example[0].draw(self.example[1]) if self.example else []
