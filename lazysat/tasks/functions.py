"""The commands as functions. Their other keywords are those of `Options`."""

import contextlib
import functools
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import attrs

from lazysat.errors import InputError, StoppedError
from lazysat.model.formula import model_list
from lazysat.options import Options, check_keys
from lazysat.proof.wanted import FORMATS
from lazysat.tasks import serial_tasks
from lazysat.tasks.enumerate_models import Listing
from lazysat.tasks.optimum_table import OptimumRequest, rows_of
from lazysat.tasks.request import (
    STATUS,
    Cluster,
    Findings,
    ProofRequest,
    Request,
    set_older_outputs_aside,
)
from lazysat.tasks.results import (
    AntibandwidthResult,
    BmcResult,
    EnumerationResult,
    NumberResult,
    OptimumResult,
    OptimumTable,
    PlanResult,
    Solution,
)
from lazysat.tasks.series import Series
from lazysat.tasks.watch import Watch


def _path(value: Any, what: str) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{what} must be a path, not {value!r}")
    return os.fspath(value)


def _whole(value: Any, what: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{what} must be an integer, not {value!r}")
    return int(value)


def _cluster(workers: Any, scheduler: str | None, out: Any) -> Cluster:
    count = None if workers is None else _whole(workers, "workers")
    return Cluster(count, scheduler, None if out is None else _path(out, "out"))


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
    **options: Any,
) -> Solution:
    """Solve a spec, a DIMACS file, a `problem(spec)` or clauses.

    The other keywords are those of `Options`, here and in the other commands' functions. A result
    has the keys of its command's `--json` as attributes.

    >>> solve("vdw:3,3,9", verify=True).status
    'UNSAT'
    >>> solve([[1, 2], [-1]], mode="native").model
    [-1, 2]
    """
    from lazysat.search.setup import Setup
    from lazysat.tasks.solve import solve as run

    check_keys([proof_format], FORMATS, "proof format")
    path = None if proof is None else _path(proof, "proof")
    request = Request(
        source=os.fspath(problem) if isinstance(problem, os.PathLike) else problem,
        options=Options.of(options),
        proof=ProofRequest(path=path, format=proof_format, binary=binary, verify=verify),
        plot=None if plot is None else _path(plot, "plot"),
        relaxed=relaxed,
        cluster=_cluster(workers, scheduler, out),
        trace=trace if trace is None or callable(trace) else _path(trace, "trace"),
    )
    watch, found = Watch(request.options.time_limit), Findings()
    with contextlib.suppress(StoppedError):
        run(request, watch, found)
    set_older_outputs_aside(request, found)
    return Solution(
        status=STATUS[found.answer],
        model=model_list(found.model) if found.answer and found.model is not None else None,
        seconds=watch.elapsed() if found.seconds is None else found.seconds,
        statistics=watch.statistics,
        verified=found.verified,
        check_seconds=watch.check_seconds,
        **attrs.asdict(Setup()) | found.setup,
    )


def bmc(
    circuit: str | Path,
    depth: int,
    *,
    property: str | int = 0,
    verify: bool | None = None,
    **options: Any,
) -> BmcResult:
    """Find a shortest counterexample of an AIGER circuit, within the frames 0..depth.

    >>> with open("flip.aag", "w") as file:
    ...     print("aag 1 0 1 1 0", "2 3", "2", sep="\\n", file=file)
    >>> bmc("flip.aag", 5).frame  # a latch that starts at 0 and flips
    1
    """
    series = Series(Options.of(options), verify)
    return serial_tasks.run_bmc(
        _path(circuit, "a circuit"), _whole(depth, "depth"), str(property), series
    )


def plan(
    domain: str | Path,
    problem: str | Path,
    *,
    optimal: bool = False,
    depth: int = 1000,
    **options: Any,
) -> PlanResult:
    """Find a plan for a PDDL task: with the fewest steps, or actions if `optimal`.

    >>> _ = Path("domain.pddl").write_text(
    ...     "(define (domain d) (:predicates (on)) (:action press :parameters () :effect (on)))"
    ... )
    >>> _ = Path("task.pddl").write_text("(define (problem p) (:domain d) (:init) (:goal (on)))")
    >>> plan("domain.pddl", "task.pddl").plan
    ['(press)']
    """
    paths = Path(_path(domain, "a domain")), Path(_path(problem, "a problem"))
    series = Series(Options.of(options))
    return serial_tasks.run_plan(*paths, _whole(depth, "depth"), optimal, series)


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
) -> NumberResult:
    """Find the least N that cannot be coloured, or a graph's chromatic number.

    For a function of n, find the least n from `start` on whose answer differs from the start's.

    >>> number("vdw:3,4").number
    18
    """
    if not isinstance(spec, str) and not callable(spec):
        raise InputError(f"expected a spec such as 'vdw:3,5', or a function, not {spec!r}")
    series, cluster = Series(Options.of(options), verify), _cluster(workers, scheduler, out)
    start, plot = _whole(start, "start"), plot and _path(plot, "plot")
    return serial_tasks.run_number(spec, cluster, series, start, proof_format, plot)


def antibandwidth(
    graph: Any, *, verify: bool | None = None, plot: str | Path | None = None, **options: Any
) -> AntibandwidthResult:
    """Label a graph's nodes 1..n so that neighbours lie as far apart as they can.

    >>> antibandwidth([("a", "b"), ("b", "c"), ("c", "d")]).width
    2
    """
    series = Series(Options.of(options), verify)
    return serial_tasks.run_antibandwidth(graph, series, plot and _path(plot, "plot"))


def enumerate(
    problem: Any,
    *,
    up_to_symmetry: bool = False,
    limit: int | None = None,
    count: bool = False,
    relaxed: bool = False,
    **options: Any,
) -> EnumerationResult:
    """List all models, or one of each class. With `count`, they are counted and not kept.

    >>> import lazysat
    >>> lazysat.enumerate([[1, 2]]).count
    3
    """
    source = os.fspath(problem) if isinstance(problem, os.PathLike) else problem
    most = None if limit is None else _whole(limit, "limit")
    listing = Listing(source, up_to_symmetry, most, relaxed, keeps_models=not count)
    return listing.run(Series(Options.of(options)))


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
) -> OptimumResult | OptimumTable:
    """Find the best model of a `Formula` with an objective, a spec, or an OPB or WCNF file.

    A spec with a range such as `4..13`, or a function of n with `sizes`, gives a table.

    >>> optimum(Formula.of([[-1, -2], [-2, -3]], maximise=[1, 2, 3])).best
    2
    """
    request = OptimumRequest(
        classes=classes,
        relaxed=relaxed,
        proof_format=proof_format,
        plot=None if plot is None else _path(plot, "plot"),
    )
    new_series = functools.partial(Series, Options.of(options), verify)
    folder = None if out is None else Path(_path(out, "out"))
    if (rows := rows_of(problem, sizes)) is None:
        return request.run(problem, new_series(), folder)
    return OptimumTable(rows=list(request.table(rows, new_series, folder)))
