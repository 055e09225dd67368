"""Grow a problem until it has no solution. The series' `best` is the last solution found."""

import contextlib
import itertools
from typing import Any

import attrs

from lazysat.errors import InputError
from lazysat.formats.graphs import Graph, read_graph
from lazysat.model.clique import large_clique
from lazysat.model.declarations import Glide
from lazysat.problems import problem
from lazysat.problems.antibandwidth import AntiBandwidth
from lazysat.problems.colouring import GraphColouring
from lazysat.problems.family import verified
from lazysat.problems.own import SPEC, Own
from lazysat.problems.ramsey import Ramsey
from lazysat.problems.schur import Schur
from lazysat.problems.vdw import VanDerWaerden
from lazysat.system.folders import owning
from lazysat.tasks.number_steps import Steps
from lazysat.tasks.request import Cluster
from lazysat.tasks.series import Series

Numbered = VanDerWaerden | Schur | Ramsey


def numbered_family(spec: str) -> Numbered:
    """The problem at N = 0, for a spec that lacks its N."""
    usage = (
        "expected vdw:J,K (or more lengths), schur:C, ramsey:S,T, colouring:FILE or FILE.py:NAME"
    )
    if not spec.lower().startswith(("vdw:", "schur:", "ramsey:")):
        raise InputError(usage, spec)
    try:
        family = problem(f"{spec},0")
    except InputError:
        raise InputError(f"{usage}, with positive whole numbers", spec) from None
    assert isinstance(family, Numbered)
    return family


def find_number(spec: Any, series: Series, cluster: Cluster | None = None, start: int = 1) -> int:
    if callable(spec) or SPEC.fullmatch(spec):
        family: Any = Own.of(spec) if callable(spec) else problem(spec)
        with owning(cluster.out) if cluster and cluster.out else contextlib.nullcontext():
            return first_change(family, start, Steps(series, cluster, str(spec)))
    if start != 1:
        raise InputError("start is for a family of your own, such as rado.py:encode")
    name, _, path = spec.partition(":")
    is_graph = name.lower() in ("colouring", "coloring") and path
    subject = read_graph(path) if is_graph else numbered_family(spec)
    with owning(cluster.out) if cluster and cluster.out else contextlib.nullcontext():
        if isinstance(subject, Graph):
            return chromatic_number(subject, Steps(series, cluster, "colouring", subject))
        return least_unsatisfiable(subject, Steps(series, cluster, spec.lower()))


def least_unsatisfiable(family: Numbered, steps: Steps) -> int:
    """`best` holds the problem for N - 1 and its colouring."""
    series, options = steps.series, steps.series.options
    series.best = steps.stored(family, "n") or (family, [])
    steps.check_certificates(attrs.evolve(family, n=series.best[0].n + 1))
    usual = options.mapping == "auto" and options.symmetry in ("auto", "none")
    # A scale has no horizon, and static breaking allows no later clauses.
    solver, given = None, 0
    if isinstance(family, VanDerWaerden) and usual and not options.break_symmetry:
        solver = series.solver(mapping=Glide(family.width))
    for n in itertools.count(series.best[0].n + 1):
        series.status, series.lower_bound = f"N = {n}", n
        instance = attrs.evolve(family, n=n)
        if solver is not None and isinstance(instance, VanDerWaerden):
            for template in instance.templates():
                if abs(template[-1]) > given:  # it has only now come to fit
                    solver.add_repeating_clause(template)
            solver.extend_horizon(n, instance.symmetries())
            given = n * instance.width
        claim = (
            f"{steps.spec} has a colouring at N = {n - 1} (colouring.json), and none at N = {n}."
        )
        if (model := steps.model_of(instance, n, solver, claim=claim)) is None:
            series.upper_bound = n
            break
        steps.keep(instance, n, verified(instance, instance.decode(model)))
    return n


def first_change(family: Own, start: int, steps: Steps) -> int:
    """The least n whose answer is not that of `start`. `best` is the satisfiable neighbour."""
    series, first, before = steps.series, None, family
    steps.stored(family, "n")  # it refuses another family's folder

    def claim(good: int, bad: int) -> str:
        return f"{family.name} has a model at n = {good} (model.txt), and none at n = {bad}."

    for n in itertools.count(start):
        series.status, series.lower_bound = f"n = {n}", max(n, start + 1)
        instance = family.with_last(n)
        model = steps.model_of(instance, n, claim=claim(n - 1, n) if first else None)
        first = model is not None if first is None else first
        if model is not None:
            series.best = instance, verified(instance, instance.decode(model))
            series.model = model
        if (model is not None) != first:
            break
        before = instance
    steps.keep_model(series.model or [])
    if steps.leaves_certificate and not first:
        steps.model_of(before, n - 1, claim=claim(n, n - 1))
    series.upper_bound = n
    return n


def _greedy_colours(neighbours: list[int]) -> list[int]:
    colours, classes = [0] * len(neighbours), list[int]()
    for node in sorted(range(len(neighbours)), key=lambda node: -neighbours[node].bit_count()):
        colour = next(
            c for c, members in enumerate([*classes, 0]) if not members & neighbours[node]
        )
        classes += [0] * (colour == len(classes))
        colours[node], classes[colour] = colour + 1, classes[colour] | 1 << node
    return colours


def chromatic_number(graph: Graph, steps: Steps) -> int:
    """Take colours away until that fails, or a clique needs them all. `best` is the fewest."""
    series, neighbours = steps.series, [0] * graph.nodes
    for u, v in graph.edges:
        neighbours[u - 1] |= 1 << v - 1
        neighbours[v - 1] |= 1 << u - 1
    stored = steps.stored(GraphColouring(graph, 1), "colours")
    colours = stored[1] if stored else _greedy_colours(neighbours)
    steps.check_certificates(GraphColouring(graph, len(set(colours)) - 1))
    series.lower_bound = len(large_clique(neighbours, max(colours)))
    while True:
        numbers = {colour: number for number, colour in enumerate(sorted(set(colours)), 1)}
        best, fewer = GraphColouring(graph, len(numbers)), GraphColouring(graph, len(numbers) - 1)
        steps.keep(best, best.colours, verified(best, [numbers[colour] for colour in colours]))
        series.upper_bound, series.status = best.colours, f"{fewer.colours} colours"
        by_clique = best.colours == series.lower_bound and not series.verify
        claim = f"The graph can have {best.colours} colours (colouring.json), and no fewer."
        if by_clique or not (model := steps.model_of(fewer, fewer.colours, claim=claim)):
            series.lower_bound = best.colours
            return best.colours
        colours = fewer.decode(model)


def widest_labelling(graph: Graph, series: Series) -> int:
    """`best` holds the problem at the best width so far, and its labels."""
    labels = list(range(1, graph.nodes + 1))
    while True:
        width = AntiBandwidth(graph, 0).width_of(labels)
        series.best, series.status = (AntiBandwidth(graph, width), labels), f"width {width + 1}"
        wider = AntiBandwidth(graph, width + 1)
        if not graph.edges or not (model := Steps(series).model_of(wider, wider.width)):
            series.verified |= bool(series.verify)  # without edges there is nothing to refute
            return width
        labels = verified(wider, wider.decode(model))
