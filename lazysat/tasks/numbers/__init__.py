"""Grow a problem until it has no solution. Each report has the last solution found."""

import contextlib
import itertools
from collections.abc import Iterator
from typing import Any

import attrs

from lazysat.errors import InputError
from lazysat.formats.graphs.files import Graph, read_graph
from lazysat.model.clique import large_clique
from lazysat.model.declarations import Glide
from lazysat.options import check_keys
from lazysat.problems import problem
from lazysat.problems.colouring import GraphColouring
from lazysat.problems.family import example_in, verified
from lazysat.problems.own import SPEC, Own
from lazysat.problems.ramsey import Ramsey
from lazysat.problems.schur import Schur
from lazysat.problems.vdw import VanDerWaerden
from lazysat.system.folders import owning
from lazysat.tasks.applicable import check_options, warn_if_idle
from lazysat.tasks.certify import Certified
from lazysat.tasks.numbers.steps import Steps
from lazysat.tasks.results import NUMBERS, NumberResult, Report
from lazysat.tasks.series import Series

Growing = VanDerWaerden | Schur | Ramsey
NumberReports = Iterator[Report[NumberResult]]


def numbered_family(spec: str) -> Growing:
    """The problem at N = 0, for a spec that lacks its N."""
    usage = f"expected {NUMBERS}"
    if not spec.lower().startswith(("vdw:", "schur:", "ramsey:")):
        raise InputError(usage, spec)
    try:
        family = problem(f"{spec},0")
    except InputError:
        raise InputError(f"{usage}, with positive whole numbers", spec) from None
    assert isinstance(family, Growing)
    return family


def find_number(series: Series, spec: Any, start: int) -> NumberReports:
    request = series.request
    check_keys([request.proof_format], ("lrat", "slrat"), "proof format")
    if request.proof_format != "lrat" and not (request.verify and request.out):
        warn_if_idle("proof_format", "--verify and --out")
    check_options(series.options, "number", cubes=request.has_cluster, proof=bool(request.verify))
    name, _, path = str(spec).partition(":")
    request.check_plot(path, name)
    task: tuple[Any, ...]
    if callable(spec) or SPEC.fullmatch(spec):
        family = Own.of(spec) if callable(spec) else problem(spec)
        task = _first_change, family, start, Steps(series, str(spec))
    elif start != 1:
        raise InputError("start is for a family of your own, such as rado.py:encode")
    elif name.lower() in ("colouring", "coloring") and path:
        task = _chromatic_number, (graph := read_graph(path)), Steps(series, "colouring", graph)
    else:
        task = _least_unsatisfiable, numbered_family(spec), Steps(series, spec.lower())
    with owning(request.out) if request.out else contextlib.nullcontext():
        yield from series.or_native(*task)


def _found(number: int, last: Report[NumberResult], done: Certified) -> Report[NumberResult]:
    result = attrs.evolve(
        last.result, number=number, lower_bound=number, upper_bound=number, verified=done.verified
    )
    return Report(result, done.lines, last.example)


def _least_unsatisfiable(family: Growing, steps: Steps) -> NumberReports:
    series, options = steps.series, steps.series.options
    best, colouring = steps.stored(family, "n") or (family, [])
    steps.check_certificates(attrs.evolve(family, n=best.n + 1))
    usual = options.mapping == "auto" and options.symmetry in ("auto", "none")
    # A scale has no horizon, and static breaking allows no later clauses.
    solver, given = None, 0
    if isinstance(family, VanDerWaerden) and usual and not options.break_symmetry:
        solver = series.solver(mapping=Glide(family.width))
    for n in itertools.count(best.n + 1):
        example = (best, colouring) if colouring else None
        yield (report := Report(NumberResult(lower_bound=n, colouring=colouring), [], example))
        series.status, best = f"N = {n}", attrs.evolve(family, n=n)
        if solver is not None and isinstance(best, VanDerWaerden):
            for template in best.templates():
                if abs(template[-1]) > given:  # it has only now come to fit
                    solver.add_repeating_clause(template)
            solver.extend_horizon(n, best.symmetries())
            given = n * best.width
        claim = f"{steps.spec} has a colouring at N = {n - 1} (colouring.json)"
        claim += f", and none at N = {n}."
        if isinstance(found := steps.solve(best, n, claim, solver), Certified):
            yield _found(n, report, found)
            return
        steps.keep(n, colouring := verified(best, best.decode(found)))


def _first_change(family: Own, start: int, steps: Steps) -> NumberReports:
    """The least n whose answer is not that of `start`, with a model of the satisfiable one."""
    first, model, example, done = None, None, None, Certified()
    steps.stored(family, "n")  # it refuses another family's folder

    def claim(good: int, bad: int) -> str:
        return f"{family.name} has a model at n = {good} (model.txt), and none at n = {bad}."

    for n in itertools.count(start):
        yield Report(NumberResult(lower_bound=max(n, start + 1), model=model), [], example)
        steps.series.status, instance = f"n = {n}", family.with_last(n)
        found = steps.solve(instance, n, claim(n - 1, n) if first else None)
        if isinstance(found, Certified):
            done = found
        else:
            model, example = found, example_in(found, instance)
        first = found is model if first is None else first
        if (found is model) != first:
            break
    steps.keep_model(model or [])
    if steps.leaves_certificate and not first:
        found = steps.solve(family.with_last(n - 1), n - 1, claim(n, n - 1))
        assert isinstance(found, Certified)
        done = found
    yield _found(n, Report(NumberResult(model=model), [], example), done)


def _greedy_colours(neighbours: list[int]) -> list[int]:
    colours, classes = [0] * len(neighbours), list[int]()
    for node in sorted(range(len(neighbours)), key=lambda node: -neighbours[node].bit_count()):
        free = (c for c, members in enumerate([*classes, 0]) if not members & neighbours[node])
        colour = next(free)
        classes += [0] * (colour == len(classes))
        colours[node], classes[colour] = colour + 1, classes[colour] | 1 << node
    return colours


def _chromatic_number(graph: Graph, steps: Steps) -> NumberReports:
    """Take colours away until that fails, or a clique needs them all."""
    series, neighbours = steps.series, [0] * graph.nodes
    for u, v in graph.edges:
        neighbours[u - 1] |= 1 << v - 1
        neighbours[v - 1] |= 1 << u - 1
    stored = steps.stored(GraphColouring(graph, 1), "colours")
    colours = stored[1] if stored else _greedy_colours(neighbours)
    steps.check_certificates(GraphColouring(graph, len(set(colours)) - 1))
    clique = len(large_clique(neighbours, max(colours)))
    while True:
        numbers = {colour: number for number, colour in enumerate(sorted(set(colours)), 1)}
        best, fewer = GraphColouring(graph, len(numbers)), GraphColouring(graph, len(numbers) - 1)
        steps.keep(best.colours, colours := verified(best, [numbers[own] for own in colours]))
        result = NumberResult(lower_bound=clique, upper_bound=best.colours, colouring=colours)
        yield (report := Report(result, [], (best, colours)))
        series.status = f"{fewer.colours} colours"
        by_clique = best.colours == clique and not series.request.verify
        claim = f"The graph can have {best.colours} colours (colouring.json), and no fewer."
        found = Certified() if by_clique else steps.solve(fewer, fewer.colours, claim)
        if isinstance(found, Certified):
            yield _found(best.colours, report, found)
            return
        colours = fewer.decode(found)
