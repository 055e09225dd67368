"""The report's plots. Markers and dashes tell the lines apart, so they work in grey."""

import itertools
from typing import Any

import numpy as np

from lazysat.formats.picture import new_axes
from lazysat.lab.summary import UNITS, Row, grouped, is_solved, known_answers, median_times

_COLOURS = ["#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
_MARKERS = "os^Dv*PX<>hp"
_DASHES = ["-", "--", ":", "-."]
_SHORTEST = 1e-3


def _plain(name: str) -> str:
    """matplotlib reads $...$ as mathematics."""
    return name.replace("$", r"\$")


def _log_seconds(axis: Any) -> None:
    axis.set_major_formatter(lambda value, _: f"{value:g}")
    axis.set_minor_formatter(lambda value, _: f"{value:g}" if f"{value:.0e}"[0] == "3" else "")


def _legend(axes: Any, lines: list[Any], names: list[str]) -> None:
    legend = axes.figure.legend(
        lines, ["name"] * len(lines), loc="outside right center", handlelength=3.5
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(_plain(name))  # set afterwards, or a leading underscore would hide it


def cactus(runs: list[Row], title: str, unit: str = "seconds") -> Any:
    axes, groups = new_axes(8.4, 4.6), grouped(runs, "configuration")
    styles = zip(*map(itertools.cycle, (_COLOURS, _MARKERS, _DASHES)), strict=False)
    lines = []
    for group, (colour, marker, dashes) in zip(groups.values(), styles, strict=False):
        times = sorted(max(run["seconds"], _SHORTEST) for run in group if is_solved(run))
        style = {"color": colour, "marker": marker, "linestyle": dashes, "fillstyle": "none"}
        every = max(len(times) // 25, 1)
        lines += axes.plot(range(1, len(times) + 1), times, markevery=every, linewidth=1.2, **style)
    axes.set(title=_plain(title), xlabel="runs solved", ylabel=f"{unit} for each run")
    if any(map(is_solved, runs)):
        axes.set_yscale("log")
        _log_seconds(axes.yaxis)
    axes.locator_params(axis="x", integer=True)
    axes.grid(alpha=0.3)
    _legend(axes, lines, list(groups))
    return axes


def by_size(runs: list[Row], measure: str = "seconds") -> Any:
    """Why a mode wins: how far learned clauses reach, and how often analysis uses them."""
    has_time = any("timeline" in run for run in runs)
    first, shape = (new_axes(10.4, 7), (2, 2)) if has_time else (new_axes(10.4, 3.8), (1, 3))
    grid = first.figure.add_gridspec(*shape)
    first.set_subplotspec(grid[0])
    panels = [first, *(first.figure.add_subplot(grid[place]) for place in range(1, 3 + has_time))]
    over_time, panels = panels[0], panels[has_time:]
    if has_time:
        unit = UNITS["cpu" if measure == "cpu" else "seconds"]
        over_time.set(xlabel=unit, ylabel="conflicts so far, for each run")
        over_time.grid(alpha=0.3)
    labels = {
        "instantiations": "instantiations in its range",
        "uses": "uses of the clause itself",
        "e_uses": "uses of its e-clauses",
    }
    groups = grouped((run for run in runs if run.get("by_size")), "configuration")
    styles, lines = zip(*map(itertools.cycle, (_COLOURS, _MARKERS, _DASHES)), strict=False), []
    for group, (colour, marker, dashes) in zip(groups.values(), styles, strict=False):
        learned = np.sum([run["by_size"]["learned"] for run in group], axis=0)
        sizes = np.flatnonzero(learned)
        style = {"color": colour, "marker": marker, "linestyle": dashes, "fillstyle": "none"}
        for axes, key in zip(panels, labels, strict=True):
            totals = np.sum([run["by_size"][key] for run in group], axis=0)
            line = axes.plot(sizes, totals[sizes] / learned[sizes], linewidth=1.2, **style)
        for timeline in (run["timeline"] for run in group if "timeline" in run):
            seconds, conflicts, cpu = np.transpose(timeline)
            times = cpu if measure == "cpu" else seconds
            over_time.plot(times, conflicts, markevery=[-1], linewidth=1.2, **style)
        lines += line
    for axes, label in zip(panels, labels.values(), strict=True):
        axes.set(xlabel="literals (the last: or more)", ylabel=f"{label}, mean")
        axes.set_yscale("symlog", linthresh=1)
        axes.set_ylim(bottom=0)
        ticks = [0, *(digit * 10**power for power in range(9) for digit in (1, 3))]
        axes.set_yticks([tick for tick in ticks if tick <= axes.get_ylim()[1]])
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
        axes.grid(alpha=0.3)
    _legend(first, lines, list(groups))
    return first


def scatter(runs: list[Row], across: str, upwards: str, unit: str = "seconds") -> Any:
    """A point for each problem. Below the diagonal, `upwards` is the faster."""
    axes, times, answers = new_axes(5.2, 5.2), median_times(runs), known_answers(runs)
    both = [name for name in times[across] if name in times[upwards]]
    points = {name: [max(times[c][name], _SHORTEST) for c in (across, upwards)] for name in both}
    values = list(itertools.chain(*points.values())) or [1.0]
    limits = (min(values) / 1.6, max(values) * 1.6)
    axes.plot(limits, limits, color="grey", linewidth=0.8, label="equal")
    for answer, marker, fill in (("SAT", "o", "none"), ("UNSAT", "^", "full"), (None, "x", "full")):
        if chosen := [point for name, point in points.items() if answers.get(name) == answer]:
            style = {"marker": marker, "fillstyle": fill, "linestyle": "", "color": "black"}
            axes.plot(*zip(*chosen, strict=True), label=answer or "unsolved", **style)
    late = {(run["configuration"], run["problem"]): run for run in runs if not is_solved(run)}
    for limit in {run["time_limit"] for run in late.values()} - {None}:
        axes.axvline(limit, color="grey", linestyle=":", label="time limit")
        axes.axhline(limit, color="grey", linestyle=":")
    if out := [p for name, p in points.items() if {(across, name), (upwards, name)} & late.keys()]:
        ring = {"marker": "s", "markersize": 11, "fillstyle": "none", "linestyle": ""}
        axes.plot(*zip(*out, strict=True), label="timed out or failed", color=_COLOURS[2], **ring)
    axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits, aspect="equal")
    axes.set(xlabel=f"{_plain(across)} ({unit})", ylabel=f"{_plain(upwards)} ({unit})")
    _log_seconds(axes.xaxis)
    _log_seconds(axes.yaxis)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    return axes
