"""PySAT's named classes. Each is our own solver, and takes their arguments in their order."""

from collections.abc import Iterable
from typing import Any

from lazysat.solver import Solver
from lazysat.solver.core import Clause


class _Named(Solver):
    def __init__(
        self,
        bootstrap_with: Iterable[Clause] | None = None,
        use_timer: bool = True,
        incr: bool = False,
        with_proof: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(None, bootstrap_with, with_proof=with_proof, **options)


# fmt: off
class Cadical103(_Named): ...
class Cadical153(_Named): ...
class Cadical195(_Named): ...
class Cadical300(_Named): ...
class CryptoMinisat(_Named): ...
class Ergo(_Named): ...
class Glucose3(_Named): ...
class Glucose4(_Named): ...
class Glucose42(_Named): ...
class Gluecard3(_Named): ...
class Gluecard4(_Named): ...
class Kissat404(_Named): ...
class Lingeling(_Named): ...
class MapleCM(_Named): ...
class MapleChrono(_Named): ...
class Maplesat(_Named): ...
class Mergesat3(_Named): ...
class Minicard(_Named): ...
class Minisat22(_Named): ...
class MinisatEP(_Named): ...
class MinisatGH(_Named): ...
# fmt: on


class NoSuchSolverError(Exception):
    """PySAT raises this for a name that it does not know. Here any name gives our solver."""


class SolverNames:
    """The names by which PySAT knows each of its solvers."""

    cadical103 = ("cd", "cd103", "cdl", "cdl103", "cadical103")
    cadical153 = ("cd15", "cd153", "cdl15", "cdl153", "cadical153")
    cadical195 = ("cd19", "cd195", "cdl19", "cdl195", "cadical195")
    cadical300 = ("cd30", "cd300", "cdl30", "cdl300", "cadical300")
    cryptosat = ("cms", "cms5", "crypto", "crypto5", "cryptominisat", "cryptominisat5")
    ergo = ("ergo",)
    gluecard3 = ("gc3", "gc30", "gluecard3", "gluecard30")
    gluecard4 = ("gc4", "gc41", "gluecard4", "gluecard41")
    glucose3 = ("g3", "g30", "glucose3", "glucose30")
    glucose4 = ("g4", "g41", "glucose4", "glucose41")
    glucose42 = ("g42", "g421", "glucose42", "glucose421")
    kissat404 = ("ks", "ks4", "kissat", "kissat4", "kissat404")
    lingeling = ("lgl", "lingeling")
    maplechrono = ("mcb", "chrono", "chronobt", "maplechrono")
    maplecm = ("mcm", "maplecm")
    maplesat = ("mpl", "maple", "maplesat")
    mergesat3 = ("mg3", "mgs3", "mergesat3", "mergesat30")
    minicard = ("mc", "mcard", "minicard")
    minisat22 = ("m22", "msat22", "minisat22")
    minisatgh = ("mgh", "msat-gh", "minisat-gh")
    minisatep = ("mep", "msat-ep", "minisat-ep", "minisatep")
