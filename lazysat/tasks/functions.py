"""The commands as functions. Their other keywords are those of `Options`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import attrs

from lazysat.errors import InputError
from lazysat.formats.source import checked_path
from lazysat.model.assignment import model_list
from lazysat.model.literals import checked_integer
from lazysat.options import Options, check_keys
from lazysat.proof.wanted import FORMATS
from lazysat.tasks import results
from lazysat.tasks.optimum_table import rows_of, table
from lazysat.tasks.request import Request
from lazysat.tasks.series import Series


def _series(options: dict[str, Any], verify: bool | None, **flags: Any) -> Series:
    return Series(Request(Options.of(options), verify, **flags))


def solve(
    problem: Any,
    *,
    verify: bool | None = None,
    proof: str | Path | None = None,
    proof_format: str = "drat",
    binary: bool = True,
    plot: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    relaxed: bool = False,
    trace: Any = None,
    trace_only: str | Iterable[str] | None = None,
    **options: Any,
) -> results.Solution:
    """Solve a spec, a DIMACS file, a `problem(spec)` or clauses.

    The other keywords are those of `Options`, here and in the other commands' functions. A result
    has the keys of its command's `--json` as attributes.

    >>> solve("vdw:3,3,9", verify=True).status
    'UNSAT'
    >>> solve([[1, 2], [-1]], mode="native").model
    [-1, 2]
    """
    check_keys([proof_format], FORMATS, "proof format")
    files = {"plot": plot, "proof": proof, "proof_format": proof_format, "binary": binary}
    cluster = {"workers": workers, "scheduler": scheduler, "out": out}
    series = _series(options, verify, relaxed=relaxed, **files, **cluster)
    report = series.run(results.Solution(), problem, trace, trace_only)
    model = None if report.values is None else model_list(report.values)
    return attrs.evolve(report.result, model=model)


def bmc(
    circuit: str | Path,
    depth: int,
    *,
    property: str | int = 0,
    verify: bool | None = None,
    **options: Any,
) -> results.BmcResult:
    """Find a shortest counterexample of an AIGER circuit, within the frames 0..depth.

    >>> with open("flip.aag", "w") as file:
    ...     print("aag 1 0 1 1 0", "2 3", "2", sep="\\n", file=file)
    >>> bmc("flip.aag", 5).frame  # a latch that starts at 0 and flips
    1
    """
    arguments = checked_path(circuit), checked_integer(depth, "depth"), str(property)
    return _series(options, verify).run(results.BmcResult(), *arguments).result


def plan(
    domain: str | Path,
    problem: str | Path,
    *,
    optimal: bool = False,
    depth: int = 1000,
    **options: Any,
) -> results.PlanResult:
    """Find a plan for a PDDL task: with the fewest steps, or actions if `optimal`.

    >>> _ = Path("domain.pddl").write_text(
    ...     "(define (domain d) (:predicates (on)) (:action press :parameters () :effect (on)))"
    ... )
    >>> _ = Path("task.pddl").write_text("(define (problem p) (:domain d) (:init) (:goal (on)))")
    >>> plan("domain.pddl", "task.pddl").plan
    ['(press)']
    """
    paths, depth = map(Path, map(checked_path, (domain, problem))), checked_integer(depth, "depth")
    return _series(options, False).run(results.PlanResult(), *paths, depth, optimal).result


def number(
    spec: Any,
    *,
    start: int = 1,
    verify: bool | None = None,
    proof_format: str = "lrat",
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    plot: str | Path | None = None,
    **options: Any,
) -> results.NumberResult:
    """Find the least N that cannot be coloured, or a graph's chromatic number.

    For a function of n, find the least n from `start` on whose answer differs from the start's.

    >>> number("vdw:3,4").number
    18
    """
    if not isinstance(spec, str) and not callable(spec):
        raise InputError(f"expected a spec such as 'vdw:3,5', or a function, not {spec!r}")
    cluster = {"workers": workers, "scheduler": scheduler, "out": out}
    series = _series(options, verify, plot=plot, proof_format=proof_format, **cluster)
    return series.run(results.NumberResult(), spec, checked_integer(start, "start")).result


def antibandwidth(
    graph: Any, *, verify: bool | None = None, plot: str | Path | None = None, **options: Any
) -> results.AntibandwidthResult:
    """Label a graph's nodes 1..n so that neighbours lie as far apart as they can.

    >>> antibandwidth([("a", "b"), ("b", "c"), ("c", "d")]).width
    2
    """
    return _series(options, verify, plot=plot).run(results.AntibandwidthResult(), graph).result


def enumerate(
    problem: Any,
    *,
    up_to_symmetry: bool = False,
    limit: int | None = None,
    count: bool = False,
    relaxed: bool = False,
    **options: Any,
) -> results.EnumerationResult:
    """List all models, or one of each class. With `count`, they are counted and not kept.

    >>> import lazysat
    >>> lazysat.enumerate([[1, 2]]).count
    3
    """
    most, models = limit and checked_integer(limit, "limit"), list[list[int]]()

    def keep(report: results.Report[results.EnumerationResult]) -> None:
        models.extend(report.result.models if report.result.models and not count else ())

    series = _series(options, False, relaxed=relaxed)
    report = series.run(results.EnumerationResult(), problem, up_to_symmetry, most, listen=keep)
    return attrs.evolve(report.result, models=None if count else models)


def optimum(
    problem: Any,
    *,
    sizes: Iterable[int] | None = None,
    verify: bool | None = None,
    classes: bool = False,
    out: str | Path | None = None,
    proof_format: str = "lrat",
    plot: str | Path | None = None,
    relaxed: bool = False,
    **options: Any,
) -> results.OptimumResult | results.OptimumTable:
    """Find the best model of a `Formula` with an objective, a spec, or an OPB or WCNF file.

    A spec with a range such as `4..13`, or a function of n with `sizes`, gives a table.

    >>> optimum(Formula.of([[-1, -2], [-2, -3]], maximise=[1, 2, 3])).best
    2
    """
    files = {"plot": plot, "proof_format": proof_format, "out": out}
    series = _series(options, verify, relaxed=relaxed, **files)
    if (rows := rows_of(problem, sizes)) is None:
        return series.run(results.OptimumResult(), problem, classes).result
    return results.OptimumTable(rows=list(table(rows, series.request, classes)))
