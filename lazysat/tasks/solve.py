"""Solve one formula, alone or on a cluster, with its picture and its proof."""

import contextlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.analysis.files import resolve_files
from lazysat.errors import InputError, logger
from lazysat.formats.output import is_stream
from lazysat.model.assignment import model_list
from lazysat.model.formula import Formula, join, size_in_words
from lazysat.model.generator import KINDS, ORIGINS, Event
from lazysat.options import check_keys
from lazysat.portfolio.answer import Answer
from lazysat.problems.family import Problem, example_in
from lazysat.proof.wanted import Logging, check_format, check_proof_path
from lazysat.search.setup import Setup
from lazysat.solver import portfolio_of
from lazysat.tasks.applicable import check_options, warn_if_idle
from lazysat.tasks.certify import check_refutation, write_proof
from lazysat.tasks.request import Request, checked_name
from lazysat.tasks.results import Report, Solution
from lazysat.tasks.series import Series


def solve(
    series: Series, source: Any, trace: Any = None, trace_only: Any = None
) -> Iterator[Report[Solution]]:
    """The trace is a function or a path. A model is in the report's `values`."""
    request, family = series.request, problems.as_problem(source)
    _check_outputs(request, source, family, trace)
    _check_flags(request, trace)
    is_wanted = _event_filter(trace_only)
    if trace is None and trace_only is not None:
        warn_if_idle("trace_only", "--trace")
    yield Report(Solution())
    if request.has_cluster:
        series.load("cubes.conquer")
    series.options = resolve_files(request.options, relaxed=request.relaxed)
    formula = problems.load(family or source, relaxed=request.relaxed)[0]
    if formula.objective or "objective" in formula.unread:
        logger.warning("solve ignores the objective; optimum is for that")
    with _listener(trace) as listen:
        chosen = None if listen is None else lambda event: is_wanted(event) and listen(event)
        yield from series.or_native(_checked_answer, series, formula, family, chosen)


def _event_filter(only: Any) -> Callable[[Event], bool]:
    """With no kind listed, any kind passes. So it is with origins."""
    names = only.replace(",", " ").split() if isinstance(only, str) else list(only or ())
    check_keys(map(str, names), KINDS + ORIGINS, "kind or origin of event")
    kinds, origins = (set(names) & set(every) or every for every in (KINDS, ORIGINS))
    return lambda event: event.kind in kinds and event.origin in origins


@contextlib.contextmanager
def _listener(trace: Any) -> Iterator[Any]:
    if trace is None or callable(trace):
        yield trace
        return
    with open(trace, "w", encoding="ascii") as file:  # it may be read as it grows

        def write(event: Event) -> None:
            file.write(json.dumps(attrs.asdict(event, recurse=False)) + "\n")

        yield write


def _checked_answer(
    series: Series, formula: Formula, family: Problem | None, trace: Any
) -> Iterator[Report[Solution]]:
    request, lines = series.request, [size_in_words(formula)]
    answer, setup = _search(series, formula, trace)
    result = Solution(**attrs.asdict(setup))
    yield Report(result, lines)
    if answer and answer.model is not None:
        example = example_in(model_list(answer.model), family) if family else None
        yield Report(attrs.evolve(result, status="SAT"), lines, example, answer.model, formula)
    elif answer:
        extra = series.options.non_symmetric
        whole = formula if extra is None else join([formula, extra])
        if request.proof is None:
            done = check_refutation(answer, whole, series, request.verify)
        else:
            done = write_proof(answer, whole, series, request)
        result = attrs.evolve(result, status="UNSAT", verified=done.verified)
        yield Report(result, lines + done.lines)


def _search(series: Series, formula: Formula, trace: Any) -> tuple[Answer | None, Setup]:
    request, proof = series.request, series.request.proof
    logs = Logging.to_verify(True if proof else request.verify)
    if proof and not is_stream(proof):  # its disk has room for the log
        logs = attrs.evolve(logs, folder=Path(proof).resolve().parent)
    series.announce("solving")
    if request.has_cluster:
        return series.conquer(formula, request.out, logs)
    solver = series.solver(
        formula,
        with_proof=logs,
        proof_format=request.proof_format if proof else "slrat",
        trace=trace,
        conflict_limit=series.conflicts_left(),
    )
    with series.timed():
        solver.solve()
    series.count(solver.accum_stats())
    return portfolio_of(solver).answer, portfolio_of(solver).setup()


def _check_flags(request: Request, trace: Any) -> None:
    if request.out is not None and not request.has_cluster:
        raise InputError("--out keeps cubes, and needs --workers or --scheduler")
    if trace is not None and request.has_cluster:
        raise InputError("a trace is of one search, and cannot be had from workers")
    has_proof = bool(request.proof or request.verify)
    check_options(request.options, "solve", cubes=request.has_cluster, proof=has_proof)
    if request.proof is not None:
        check_format(request.proof_format, request.options)
    elif not request.binary:
        warn_if_idle("no_binary", "a proof's file")
    if not has_proof and request.proof_format != "drat":
        warn_if_idle("proof_format", "a proof")


def _check_outputs(request: Request, source: Any, family: Problem | None, trace: Any) -> None:
    """Refuse a bad output before any work."""
    plot, proof, files = request.plot, request.proof, family.files() if family else [source]
    if not callable(trace) and (path := checked_name(trace)):
        check_proof_path(path, request.inputs(*files, proof, plot))
    if plot is not None and family is None:
        raise InputError("--plot needs a spec such as vdw:3,4,17; a DIMACS file has no picture")
    if plot and proof and Path(plot).resolve() == Path(proof).resolve():
        raise InputError("the proof and the picture need a file each", plot)
    request.check_plot(*files)
    if proof is not None:
        check_proof_path(proof, request.inputs(*files))
