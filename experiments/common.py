"""What the benchmark scripts share. Run each as `python -m experiments.NAME`."""

import csv
import statistics
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from lazysat.lab.tables import as_markdown

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def answers(folder: str) -> list[dict[str, str]]:
    if not (DATA / folder).is_dir():
        raise SystemExit(f"this benchmark needs the public files in {DATA / folder}")
    with open(DATA / folder / "answers.tsv") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def show(headings: list[str], rows: Iterable[Iterable[Any]]) -> None:
    def text(value: Any) -> str:
        return (
            f"{value:.2f}"
            if isinstance(value, float)
            else f"{value:,}"
            if isinstance(value, int)
            else value
        )

    print(as_markdown((headings, [list(map(text, row)) for row in rows])), flush=True)


def mean_ratio(pairs: Iterable[tuple[float, float]]) -> float:
    return statistics.geometric_mean(over / under for over, under in pairs)
