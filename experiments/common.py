"""What the benchmarks share."""

import csv
import statistics
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
DATA = HERE.parents[1] / "shared" / "data"


def public(folder: str) -> Path:
    if not (DATA / folder).is_dir():
        raise SystemExit(f"this benchmark needs the public files in {DATA / folder}")
    return DATA / folder


def answers(folder: str) -> list[dict[str, str]]:
    with open(public(folder) / "answers.tsv") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def markdown(headings: list[str], rows: Iterable[Iterable[Any]]) -> str:
    def text(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.2f}" if value < 10 else f"{value:,.1f}"
        return f"{value:,}" if isinstance(value, int) else value

    head, *body = (f"| {' | '.join(map(text, row))} |" for row in [headings, *rows])
    return "\n".join([head, "|---|" + "--:|" * (len(headings) - 1), *body])


def mean_ratio(pairs: Iterable[tuple[float, float]]) -> float:
    return statistics.geometric_mean(over / under for over, under in pairs)
