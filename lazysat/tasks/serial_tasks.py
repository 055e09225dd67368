"""The tasks that call the solver many times, as both the commands and the functions run them.

Each gives what its series has reached, stopped or not. The solver is loaded within `Series.run`.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from lazysat.formats.picture import check_picture_path, plot_answer
from lazysat.options import check_keys
from lazysat.tasks.applicable import check_depth, check_options, files_in, warn_if_idle
from lazysat.tasks.request import Cluster
from lazysat.tasks.results import AntibandwidthResult, BmcResult, NumberResult, PlanResult
from lazysat.tasks.series import Series


def run_bmc(circuit: str | Path, depth: int, choice: str, series: Series) -> BmcResult:
    def work() -> int | None:
        from lazysat.tasks.circuits import check_circuit

        return check_circuit(circuit, depth, choice, series)

    check_depth(depth)
    check_options(series.options, "bmc", proof=bool(series.verify))
    series.lines = ["2", f"b{choice if choice.isdecimal() else 0}", "."]
    return BmcResult(
        frame=series.run(work),
        witness="\n".join(series.lines) + "\n",
        depth=series.best,
        complete=series.finished,
        verified=series.verified,
        check_seconds=series.check_seconds,
        **series.tally(),
    )


def run_plan(domain: Path, problem: Path, depth: int, optimal: bool, series: Series) -> PlanResult:
    def work() -> tuple[str, list[str], float | None] | None:
        from lazysat.tasks.find_plan import find_plan

        return find_plan(domain, problem, depth, series, optimal=optimal)

    check_depth(depth)
    check_options(series.options, "plan")
    found = series.without_checks().run(work)
    reached = "" if series.best is None else f": no plan up to depth {series.best}"
    status, series.lines, cost = found or ("UNKNOWN", [f"; stopped{reached}"], None)
    actions = [line for line in series.lines if line.startswith("(")] if status == "SAT" else None
    return PlanResult(status=status, plan=actions, cost=cost, depth=series.best, **series.tally())


def _run_and_plot(
    work: Callable[[], int], series: Series, plot: Any, read: list[Any]
) -> int | None:
    if plot is not None:
        check_picture_path(plot, read + files_in(series.options))
    result = series.run(work)
    if plot is not None and series.best and series.best[1]:
        plot_answer(series.best[0], series.best[1], plot)
    return result


def run_number(
    spec: Any, cluster: Cluster, series: Series, start: int, proof_format: str, plot: Any
) -> NumberResult:
    def work() -> int:
        from lazysat.tasks.numbers import find_number

        return find_number(spec, series, cluster, start)

    check_keys([proof_format], ("lrat", "slrat"), "proof format")
    series.proof_format = proof_format
    if proof_format != "lrat" and not (series.verify and cluster.out):
        warn_if_idle("proof_format", "--verify and --out")
    check_options(series.options, "number", cubes=cluster.is_wanted, proof=bool(series.verify))
    return NumberResult(
        number=_run_and_plot(work, series, plot, [str(spec).partition(":")[2]]),
        lower_bound=series.lower_bound,
        upper_bound=series.upper_bound,
        colouring=series.best[1] if series.best and series.model is None else [],
        model=series.model,
        verified=series.verified,
        check_seconds=series.check_seconds,
        **series.tally(),
    )


def run_antibandwidth(graph: Any, series: Series, plot: Any) -> AntibandwidthResult:
    def work() -> int:
        from lazysat.formats.any_graph import as_graph
        from lazysat.tasks.numbers import widest_labelling

        return widest_labelling(as_graph(graph), series)

    check_options(series.options, "antibandwidth", proof=bool(series.verify))
    _run_and_plot(work, series, plot, [graph] * isinstance(graph, str | Path))
    problem, labels = series.best or (None, None)
    return AntibandwidthResult(
        width=problem and problem.width,
        labels=labels,
        nodes=problem and problem.graph.node_names(),
        optimal=series.finished,
        verified=series.verified,
        check_seconds=series.check_seconds,
        **series.tally(),
    )
