"""lazysat: a SAT solver for formulas that repeat themselves.

The names in `__all__` are the public library, with `lazysat.testing` and `enumerate`. That one is
not listed, or `import *` would hide Python's own. Everything else is private and may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from lazysat.system.version import __version__ as __version__

if TYPE_CHECKING:
    from lazysat.checker.lrat import check_proof
    from lazysat.errors import InputError, LazysatError
    from lazysat.formats.dimacs import read_dimacs
    from lazysat.formats.dimacs_writer import write_dimacs
    from lazysat.lab.compare import compare
    from lazysat.lab.experiment import run_experiment
    from lazysat.lab.report import write_report
    from lazysat.lab.summary import load_runs, summarise
    from lazysat.model.declarations import Glide, Map, Scale, Symmetry
    from lazysat.model.formula import Formula
    from lazysat.model.generator import Generator
    from lazysat.model.grid import Grid
    from lazysat.options import Options
    from lazysat.problems import problem
    from lazysat.problems.family import Problem
    from lazysat.solver import Solver
    from lazysat.solver.named import *  # noqa: F403
    from lazysat.tasks.functions import antibandwidth, bmc, number, optimum, plan, solve
    from lazysat.tasks.functions import enumerate as enumerate

# A name is imported on first use, so that `lazysat --help` need not wait for numba.
_HOMES = {
    "checker.lrat": "check_proof",
    "errors": "InputError LazysatError",
    "formats.dimacs": "read_dimacs",
    "formats.dimacs_writer": "write_dimacs",
    "model.formula": "Formula",
    "model.generator": "Generator",
    "lab.compare": "compare",
    "lab.experiment": "run_experiment",
    "lab.report": "write_report",
    "lab.summary": "load_runs summarise",
    "model.declarations": "Glide Map Scale Symmetry",
    "model.grid": "Grid",
    "options": "Options",
    "problems": "problem",
    "problems.family": "Problem",
    "solver": "Solver",
    "solver.named": (
        "Cadical103 Cadical153 Cadical195 Cadical300 CryptoMinisat Ergo Glucose3 Glucose4 "
        "Glucose42 Gluecard3 Gluecard4 Kissat404 Lingeling MapleCM MapleChrono Maplesat "
        "Mergesat3 Minicard Minisat22 MinisatEP MinisatGH NoSuchSolverError SolverNames"
    ),
    "tasks.functions": "antibandwidth bmc enumerate number optimum plan solve",
}
__all__ = [name for names in _HOMES.values() for name in names.split() if name != "enumerate"]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            if module != "errors":
                importlib.import_module("lazysat.errors").check_platform()
            return getattr(importlib.import_module(f"lazysat.{module}"), name)
    raise AttributeError(f"module 'lazysat' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__", "enumerate"]
