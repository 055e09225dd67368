"""Grow a problem until it has no solution. The series' `best` is the last solution found."""

import itertools

import attrs

from lazysat.errors import InputError
from lazysat.formats.graphs import Graph
from lazysat.model.declarations import Glide
from lazysat.problems import problem
from lazysat.problems.antibandwidth import AntiBandwidth
from lazysat.problems.family import Problem, verified
from lazysat.problems.number_colouring import Colouring
from lazysat.problems.schur import Schur
from lazysat.problems.vdw import VanDerWaerden
from lazysat.tasks.series import Series


def numbered_family(spec: str) -> VanDerWaerden | Schur:
    """The problem at N = 0, for a spec that lacks its N."""
    usage = "expected vdw:J,K (or more lengths) or schur:C"
    if not spec.lower().startswith(("vdw:", "schur:")):
        raise InputError(usage, spec)
    try:
        family = problem(f"{spec},0")
    except InputError:
        raise InputError(f"{usage}, with positive whole numbers", spec) from None
    assert isinstance(family, VanDerWaerden | Schur)
    return family


def _solved_afresh(instance: Problem, series: Series) -> list[int] | None:
    with series.solver(instance.encode()) as solver:
        return solver.get_model() if series.solve(solver) else None


def least_unsatisfiable(family: VanDerWaerden | Schur, series: Series) -> int:
    """`best` holds the problem for N - 1 and its colouring."""
    series.best = (family, [])
    options = series.options
    usual = options.mapping == "auto" and options.symmetry in ("auto", "none")
    # A scale has no horizon, and static breaking allows no later clauses.
    solver = None
    if isinstance(family, VanDerWaerden) and usual and not options.break_symmetry:
        solver = series.solver(mapping=Glide(family.width))
    for n in itertools.count(1):
        series.status = f"N = {n}"
        instance: Colouring = attrs.evolve(family, n=n)
        if solver is not None and isinstance(instance, VanDerWaerden):
            for shape in instance.shapes():
                if abs(shape[-1]) > (n - 1) * instance.width:  # it has only now come to fit
                    solver.add_repeating_clause(shape)
            solver.extend_horizon(n, instance.symmetries())
            model = solver.get_model() if series.solve(solver) else None
        else:
            model = _solved_afresh(instance, series)
        if model is None:
            break
        series.best = (instance, verified(instance, instance.decode(model)))
    return n


def widest_labelling(graph: Graph, series: Series) -> int:
    """`best` holds the problem at the best width so far, and its labels."""
    labels = list(range(1, graph.nodes + 1))
    while True:
        width = AntiBandwidth(graph, 0).width_of(labels)
        series.best, series.status = (AntiBandwidth(graph, width), labels), f"width {width + 1}"
        wider = AntiBandwidth(graph, width + 1)
        if not graph.edges or not (model := _solved_afresh(wider, series)):
            return width
        labels = verified(wider, wider.decode(model))
