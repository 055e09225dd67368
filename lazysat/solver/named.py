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
