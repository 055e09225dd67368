"""Families of problems, one a file, and the specs that name them."""

import importlib
import os
import re
from pathlib import Path
from typing import Any

from lazysat.errors import InputError, located
from lazysat.model.formula import Formula, as_formula
from lazysat.options import check_keys
from lazysat.problems import own
from lazysat.problems.family import Problem

# Each spec's name is its module's too.
FAMILIES = {
    "vdw": "VanDerWaerden",
    "pythagorean": "Pythagorean",
    "schur": "Schur",
    "sweep": "Sweep",
    "golomb": "Golomb",
    "colouring": "GraphColouring",
    "ramsey": "Ramsey",
    "pigeonhole": "Pigeonhole",
    "antibandwidth": "AntiBandwidth",
    "packing": "Packing",
    "wang": "Wang",
    "bmc": "ModelChecking",
    "plan": "Planning",
}
_RANGE = re.compile(r"\s*([0-9]{1,18})\.\.([0-9]{1,18})(?:\.\.([0-9]{1,18}))?\s*")


def is_spec(text: str | Path) -> bool:
    """Whether it reads as `family:arguments` or `FILE.py:NAME`, and no file has that name."""
    if not isinstance(text, str) or os.path.exists(text):
        return False
    return bool(re.match(r"\w{2,}:", text) or own.SPEC.fullmatch(text))


def range_in(argument: str) -> range | None:
    """If this argument of a spec is `FIRST..LAST` or `FIRST..LAST..STEP`."""
    if not (match := _RANGE.fullmatch(argument)):
        return None
    first, last, step = (int(number or 1) for number in match.groups())
    if last < first or not step:
        raise InputError(f"the range {argument!r} is empty; write a rising range, as in 10..50..10")
    return range(first, last + 1, step)


def as_problem(source: object) -> Problem | None:
    """If it is one, or names one."""
    if isinstance(source, Problem):
        return own.guarded(source)
    source = os.fspath(source) if isinstance(source, os.PathLike) else source
    return problem(source) if isinstance(source, str) and is_spec(source) else None


def problem(spec: str) -> Problem:
    """The problem that a spec such as `vdw:3,4,18` names.

    >>> problem("vdw:3,3,8").encode().variables
    8
    """
    if not isinstance(spec, str):
        raise InputError(f"expected a spec such as 'vdw:3,4,18', not {spec!r}")
    if match := own.SPEC.fullmatch(spec):
        return own.from_spec(match)
    name, _, arguments = spec.partition(":")
    check_keys([name := name.lower().replace("coloring", "colouring")], FAMILIES, "family")
    family: type[Problem] = getattr(importlib.import_module(f"{__name__}.{name}"), FAMILIES[name])
    with located(spec[:80]):
        return family.parse(arguments)


def load(
    source: Any, *, relaxed: bool = False, may_be_soft: bool = False
) -> tuple[Formula, Problem | None]:
    """The formula of a spec, a problem, a file or clauses, with the problem if there is one."""
    if family := as_problem(source):
        return family.encode(), family
    if not isinstance(source, str | os.PathLike):
        return as_formula(source), None
    from lazysat.formats.dimacs import read_formula  # specs need no compiled code

    return read_formula(os.fspath(source), relaxed=relaxed, may_be_soft=may_be_soft), None
