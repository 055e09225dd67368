"""Write a store's tables and plots: one HTML page, and files to paste into a paper."""

import base64
import io
import re
import statistics
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lazysat.errors import InputError, import_extra
from lazysat.formats import picture
from lazysat.formats.output import write_text
from lazysat.lab import plots, tables
from lazysat.lab.ratios import baseline_of, contradictions, method, ratios
from lazysat.lab.summary import (
    UNITS,
    Row,
    disagreements,
    disturbed,
    grouped,
    is_solved,
    is_suspect,
    known_answers,
    load_runs,
    measured,
    median_times,
    summarise,
    suspects,
)
from lazysat.options import asked_searches, check_keys
from lazysat.storage.database import open_store

_PARTS = {"all": "All problems", "SAT": "Satisfiable problems", "UNSAT": "Unsatisfiable problems"}
_UNEQUAL = (
    "The configurations differ in searches such as static breaking, which are no gain of "
    "generators. To compare modes, set searches to main."
)
_METHOD = (
    "Figures are means over runs. An unsolved run counts with its time limit, and twice that in "
    "PAR-2. Failed runs crashed, ran out of memory or gave a wrong model. Seed SD is the standard "
    "deviation of the mean time over the seeds. Peak MB is of the whole process, and store bytes "
    "are the most that clauses, generators and their watchers took. Lemmas are proved in windows, "
    "which eager and lazy both have."
)


def _problems(runs: list[Row]) -> list[str]:
    names = grouped(runs, "problem")
    return sorted(names, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(20), name))


def _by_problem(runs: list[Row]) -> tables.Table:
    times, answers = median_times(runs), known_answers(runs)
    unsolved = {(run["configuration"], run["problem"]) for run in runs if not is_solved(run)}
    suspect = {(run["configuration"], run["problem"]) for run in runs if is_suspect(run)}

    def cell(name: str, problem: str) -> str:
        mark = "+" * ((name, problem) in unsolved) + "!" * ((name, problem) in suspect)
        return f"{times[name][problem]:.2f}{mark}" if problem in times[name] else "-"

    problems = _problems(runs)
    cells = [[p, answers.get(p, "?"), *(cell(name, p) for name in times)] for p in problems]
    return ["Problem", "Answer", *times], cells


def _conflicts(runs: list[Row]) -> tables.Table:
    def cell(group: list[Row]) -> str:
        counts = [run["conflicts"] for run in group if is_solved(run) and "conflicts" in run]
        return f"{statistics.median(counts):,.0f}" if counts else "-"

    groups = {name: grouped(g, "problem") for name, g in grouped(runs, "configuration").items()}
    cells = [[p, *(cell(group.get(p, [])) for group in groups.values())] for p in _problems(runs)]
    return ["Problem", *groups], cells


def _by_version(runs: list[Row]) -> tables.Table:
    cells = []
    for version, made in grouped(runs, "version").items():
        for name, group in grouped(made, "configuration").items():
            for problem, rows in grouped(group, "problem").items():
                cells.append([version, name, problem, ", ".join(str(r["seed"]) for r in rows)])
    return ["Version", "Configuration", "Problem", "Seeds"], cells


def _notes(runs: list[Row], baseline: str | None, measure: str) -> list[str]:
    def distinct(key: str) -> str:
        return "; ".join(sorted({str(run[key] or "none") for run in runs}))

    origin = f"lazysat {distinct('version')}, on {distinct('machine')}."
    origin += f" Time limit in seconds: {distinct('time_limit')}."
    if cpu_limits := {str(run["options"].get("cpu_limit")) for run in runs} - {"None"}:
        origin += f" CPU limit: {'; '.join(sorted(cpu_limits))}."
    sizes = set(map(len, grouped(runs, "configuration").values()))
    uneven = "The configurations have different numbers of runs, so their means do not compare."
    mixed = "The runs are from several versions, whose defaults may differ; a table lists them."
    cautions = [uneven] * (len(sizes) > 1) + [mixed] * (len(grouped(runs, "version")) > 1)
    chosen = (run["options"] for run in runs if "mode" in run["options"])
    ours = ({"symmetric_models": False} | options for options in chosen)
    cautions += [_UNEQUAL] * (len({frozenset(asked_searches(options)) for options in ours}) > 1)
    if measure == "seconds":
        cautions += disturbed(runs) + contradictions(runs, baseline)
    elif lacking := len(runs) - len(measured(runs, measure)):
        cautions += [f"{lacking} runs have no {UNITS[measure]}, and are in no ratio and no plot."]
    return [f"{len(runs)} runs with {origin}", _METHOD, method(measure), *cautions]


def _svg(axes: Any) -> str:
    output = io.BytesIO()
    axes.figure.savefig(output, format="svg")
    return base64.b64encode(output.getvalue()).decode()


def _figures(
    runs: list[Row], title: str, pairs: list[tuple[str, str]], measure: str
) -> list[tuple[str, str, Any]]:
    own, unit = measured(runs, measure), UNITS[measure]
    figures = [("cactus", "Cactus plot of all runs", plots.cactus(own, title, unit))]
    numbers = {name: number for number, name in enumerate(grouped(runs, "configuration"), 1)}
    for pair in (pair for pair in pairs if set(pair) <= set(grouped(own, "configuration"))):
        slugs = [f"{numbers[name]}-{re.sub(r'[^A-Za-z0-9]+', '_', name)[:30]}" for name in pair]
        description = f"Scatter plot of {pair[1]} against {pair[0]}"
        axes = plots.scatter(own, *pair, unit)
        figures.append((f"scatter-{'-vs-'.join(slugs)}", description, axes))
    if any(run.get("by_size") for run in runs):
        description = "The ranges and the use of learned clauses, by size"
        figures.append(("sizes", description, plots.by_size(runs)))
    return figures


def write_report(
    folder: str | Path,
    scatter: Iterable[tuple[str, str]] = (),
    baseline: str | None = None,
    measure: str = "seconds",
) -> list[Path]:
    """Write beside the store. Scatter plots default to the first configuration against each.

    >>> _ = write_report("tiny")
    >>> Path("tiny/report.html").exists()
    True
    """
    jinja2 = import_extra("jinja2", "lab")
    runs, out = load_runs(folder), Path(folder).parent if Path(folder).is_file() else Path(folder)
    if not runs:
        raise InputError("the store holds no run yet", folder)
    with open_store(folder) as store:
        title = (store.note("suite") or {}).get("title", "Results")
    first, *others = grouped(runs, "configuration")
    pairs = list(scatter) or [(first, other) for other in others]
    check_keys([name for pair in pairs for name in pair], [first, *others], "configuration")
    summary = summarise(runs)
    parts = grouped(summary, "problems").items()
    shown = {_PARTS[part]: tables.summary_table(rows) for part, rows in parts}
    against = " ".join(baseline_of(runs, baseline).split())
    shown[f"Against {against}"] = tables.ratio_table(ratios(runs, baseline, measure), measure)
    shown["Median seconds by problem (+ marks an unsolved run)"] = _by_problem(runs)
    shown["Median conflicts of the solved runs"] = _conflicts(runs)
    if len(grouped(runs, "version")) > 1:
        shown["Runs by version"] = _by_version(runs)
    faults, notes = disagreements(runs) + suspects(runs), _notes(runs, baseline, measure)
    written, images = [], []
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        for name, description, axes in _figures(runs, title, pairs, measure):
            for path in (out / f"{name}.pdf", out / f"{name}.png"):
                picture.save(axes, path)
                written.append(path)
            images.append((name, description, _svg(axes)))
    page = jinja2.Template(Path(__file__).with_suffix(".html").read_text("utf-8"), autoescape=True)
    html = page.render(title=title, faults=faults, notes=notes, tables=shown, figures=images)
    markdown = [f"# {tables.markdown_text(title)}\n"]
    markdown += [f"{tables.markdown_text(note)}\n" for note in faults + notes]
    markdown += [f"## {heading}\n\n{tables.as_markdown(own)}" for heading, own in shown.items()]
    latex = [f"% {heading}\n{tables.as_latex(own)}" for heading, own in shown.items()]
    texts = {
        "report.html": html,
        "summary.md": "\n".join(markdown),
        "summary.tex": "\n".join(latex),
        "summary.csv": tables.as_csv(summary),
        "runs.csv": tables.as_csv([run | {"suspect": is_suspect(run)} for run in runs]),
    }
    for name, text in texts.items():
        write_text(out / name, text)
    return [*(out / name for name in texts), *written]
