"""`optimum` on a range of sizes."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.errors import InputError
from lazysat.problems.own import Own
from lazysat.tasks.request import Request
from lazysat.tasks.results import OptimumResult
from lazysat.tasks.series import Series


def rows_of(source: Any, sizes: Iterable[int] | None = None) -> Iterator[tuple[int, Any]] | None:
    """Each n with its problem, if it is a function with `sizes` or a spec with a range."""
    if sizes is not None:
        if not callable(source):
            raise InputError("sizes is for a function of n; in a spec, write a range such as 4..13")
        return ((n, Own.of(source, n)) for n in sizes)
    parts = re.split("([,:])", source) if problems.is_spec(source) else []
    found = [(at, sizes) for at, part in enumerate(parts) if (sizes := problems.range_in(part))]
    if len(found) > 1:
        raise InputError("a table needs one rising range, as in 4..13 or 10..50..10", source)
    for at, sizes in found:
        return ((n, "".join([*parts[:at], str(n), *parts[at + 1 :]])) for n in sizes)
    return None


def table(
    rows: Iterable[tuple[int, Any]], request: Request, classes: bool, runner: Any = None
) -> Iterator[dict[str, Any]]:
    """Each row has its own limits and its own folder."""
    if request.plot is not None:
        raise InputError("--plot draws one example, so it takes one n and no range")
    for n, source in rows:
        own = attrs.evolve(request, out=request.out and Path(request.out, str(n)))
        yield {"n": n} | Series(own, runner).run(OptimumResult(), source, classes).result.fields()
