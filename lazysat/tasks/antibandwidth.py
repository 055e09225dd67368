"""Ask for a wider labelling of a graph, until there is none."""

from collections.abc import Iterator
from typing import Any

import attrs

from lazysat.formats.graphs import as_graph
from lazysat.formats.graphs.files import Graph
from lazysat.problems.antibandwidth import AntiBandwidth
from lazysat.problems.family import verified
from lazysat.tasks.applicable import check_options
from lazysat.tasks.certify import Certified
from lazysat.tasks.numbers.steps import Steps
from lazysat.tasks.results import AntibandwidthResult, Report
from lazysat.tasks.series import Series


def widest_labelling(series: Series, graph: Any) -> Iterator[Report[AntibandwidthResult]]:
    check_options(series.options, "antibandwidth", proof=bool(series.request.verify))
    series.request.check_plot(graph)
    yield from series.or_native(_widen, as_graph(graph), series)


def _widen(graph: Graph, series: Series) -> Iterator[Report[AntibandwidthResult]]:
    labels = list(range(1, graph.nodes + 1))
    while True:
        width = AntiBandwidth(graph, 0).width_of(labels)
        result = AntibandwidthResult(width=width, labels=labels, nodes=graph.node_names())
        yield Report(result, [], example := (AntiBandwidth(graph, width), labels))
        series.status, wider = f"width {width + 1}", AntiBandwidth(graph, width + 1)
        no_need = Certified(bool(series.request.verify))  # without edges there is nothing to refute
        found = Steps(series).solve(wider, wider.width, None) if graph.edges else no_need
        if isinstance(found, Certified):
            result = attrs.evolve(result, optimal=True, verified=found.verified)
            yield Report(result, found.lines, example)
            return
        labels = verified(wider, wider.decode(found))
