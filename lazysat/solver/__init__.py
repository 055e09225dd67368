"""The solver that users call. It stands in for PySAT's; design/library.md is its manual."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, Literal

import attrs
import numpy as np

from lazysat.errors import InputError, LazysatError
from lazysat.formats.output import write_chunks
from lazysat.groups.group import as_symmetries
from lazysat.model.declarations import Mapping, Symmetry, checked_symmetries
from lazysat.model.formula import Formula
from lazysat.model.generator import Event, Generator
from lazysat.model.horizon import Horizon
from lazysat.model.limits import MAX_FRAMES, MAX_VARIABLES
from lazysat.model.literals import checked_literals
from lazysat.options import Options, check_keys
from lazysat.portfolio.portfolio import Portfolio
from lazysat.proof.wanted import FORMATS, Logging, check_proof_path
from lazysat.solver.core import Clause
from lazysat.solver.stand_in import StandIn


def _is_no_name(text: str) -> bool:
    """PySAT's names are words, which name no file and no family."""
    return not re.fullmatch(r"[\w+-]*", text) or os.path.isfile(text)


class Solver(StandIn):
    """An incremental SAT solver, with the methods of PySAT's class of this name.

    The other keywords are those of `Options`. `trace` is called with each clause that is learned,
    fired or deleted.

    >>> with Solver([[1, 2], [-1, 2]]) as solver:
    ...     print(solver.solve(), solver.solve([-2]), solver.get_core())
    True False [-2]
    """

    def __init__(
        self,
        name: str | Iterable[Clause] | None = None,
        bootstrap_with: Iterable[Clause] | None = None,
        use_timer: bool = True,
        *,
        with_proof: bool | str | Path | Logging = False,
        proof_format: str | None = None,
        incr: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
        trace: Callable[[Event], object] | None = None,
        **options: Any,
    ) -> None:
        """Clauses may stand in the first place. `with_proof` may name a folder for working files.

        `proof_format="slrat"` says that no other proof is planned, so static breaking takes part.
        A name, `use_timer`, `incr`, `warm_start` and `native_card` are PySAT's, and change nothing.
        """
        if isinstance(name, os.PathLike) or (isinstance(name, str) and _is_no_name(name)):
            raise InputError(
                f"{str(name)!r} is no solver's name. For a file or a spec, call lazysat.solve, or "
                "give the solver read_dimacs(file) or problem(spec).encode()"
            )
        if name is not None and not isinstance(name, str):
            if bootstrap_with is not None:
                places = "in the first place and as bootstrap_with"
                raise InputError(f"clauses were given twice: {places}")
            bootstrap_with = name
        check_keys([proof_format or "drat"], FORMATS, "proof format")
        self._repeating: list[list[int]] = []
        super().__init__(Options.of(options), Logging.of(with_proof), proof_format, trace)
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def new(self, *arguments: Any, **keywords: Any) -> None:
        """After `delete`, start afresh with these arguments. Before it, do nothing."""
        if self._alive is None:
            type(self).__init__(self, *arguments, **keywords)

    def _has_additions(self) -> bool:
        return super()._has_additions() or bool(self._repeating)

    def _take_added(self, portfolio: Portfolio) -> None:
        super()._take_added(portfolio)
        if count := len(self._repeating):  # the list is cut, not replaced, as more may come
            (horizon := self._horizon()).add(Formula.of(self._repeating[:count]))
            portfolio.inputs.set_horizon(horizon)
            del self._repeating[:count]

    def _horizon(self) -> Horizon:
        mapping = self.options.mapping
        self._refuse_if_broken("a horizon")
        if not isinstance(mapping, Mapping) or not mapping.glides or mapping.chains:
            raise InputError("a horizon needs mapping=Glide(stride), the width of a frame")
        return self._portfolio.inputs.horizon or Horizon(mapping.stride)

    def add_repeating_clause(self, clause: Clause) -> None:
        """Add the clause and its glides upwards, as far as they lie within the horizon.

        >>> solver = Solver([[1]], mapping=Glide(1))
        >>> solver.add_repeating_clause([-1, 2])
        >>> solver.extend_horizon(4)
        >>> solver.solve([-4])
        False
        """
        stride, literals = self._horizon().stride, checked_literals(clause)
        if not 0 < max(map(abs, literals), default=0) <= stride * MAX_FRAMES:
            raise InputError(f"a repeating clause needs a literal, within {MAX_FRAMES:,} frames")
        self._calls.most_variables = -1  # a small call would not see it
        self._repeating.append(literals)
        self._clause_count += 1

    def extend_horizon(self, frames: int, symmetries: Iterable[Symmetry] = ()) -> None:
        """Make the repeating clauses hold in this many frames, under these symmetries if true.

        >>> solver = Solver(mapping=Glide(2))
        >>> solver.add_repeating_clause([1, 2])
        >>> solver.extend_horizon(3)
        >>> solver.solve([-5, -6])
        False
        """
        horizon = self._horizon()
        most = min(MAX_FRAMES, MAX_VARIABLES // horizon.stride)
        if not isinstance(frames, int | np.integer) or not horizon.frames <= frames <= most:
            bounds = f"from {horizon.frames} to {most:,}"
            raise InputError(f"the horizon must be {bounds}, not {frames!r}")
        checked = checked_symmetries(symmetries)
        with self._updating() as portfolio:
            (horizon := self._horizon()).frames = int(frames)
            portfolio.inputs.set_horizon(horizon, checked)
            self._highest = max(self._highest, int(frames) * horizon.stride)

    def _proof(self, format: str, binary: bool = False) -> Iterator[bytes]:
        portfolio = self._portfolio
        if self._last.status:  # later clauses conflict
            portfolio.propagate([], saving_phases=False)
        assert portfolio.answer is not None
        return portfolio.answer.proof(portfolio.inputs.whole(), format, binary=binary).chunks()

    def get_proof(self) -> list[str] | None:
        """The DRAT lines of the last refutation. Under assumptions it ends in the negated core."""
        if not self._portfolio.situation.logging.always:
            return None
        if self.get_status() is not False:
            return []
        with self._updating() as portfolio:
            text = portfolio.guard.at_rest(b"".join, self._proof("drat"))
        return text.decode().splitlines()

    def write_proof(
        self,
        path: str | Path,
        format: Literal["drat", "lrat", "slrat"] = "drat",
        *,
        binary: bool = True,
    ) -> None:
        """Stream the last refutation to a file. Only DRAT can be binary.

        >>> solver = Solver([[1], [-1]], with_proof=True)
        >>> solver.solve()
        False
        >>> solver.write_proof("units.lrat", "lrat")
        """
        check_keys([format], FORMATS, "proof format")
        if not self._portfolio.situation.logging.always or self.get_status() is not False:
            raise LazysatError("a proof needs with_proof=True, and a solve that gave False")
        check_proof_path(path)
        with self._updating() as portfolio:
            chunks = self._proof(format, binary)
            portfolio.guard.at_rest(write_chunks, path, chunks)

    def setup(self) -> dict[str, Any]:
        """The mapping, the symmetries and the search: those in use, or that an analysis would find.

        >>> Solver([[1, 2], [2, 3], [3, 4]], mapping="glide:1").setup()["mapping"]
        'glide:1'
        """
        portfolio = self._analysed()
        method = self._last.method or self._portfolio.search.method
        answered_by = None if self._last.status is None else method
        return attrs.asdict(portfolio.setup()) | {"answered_by": answered_by}

    def _analysed(self) -> Portfolio:
        if self._portfolio.guard.is_busy:
            return self._portfolio
        with self._updating() as portfolio:
            return portfolio.guard.at_rest(portfolio.analysed)

    def symmetries(self) -> list[Symmetry]:
        """The generating set of the group that was declared or found.

        >>> len(Solver(problem("vdw:3,4,17").encode()).symmetries())  # the mirror
        1
        """
        form = self._analysed().situation.with_group
        return as_symmetries(form.group.permutations, form.numbering)

    def generators(self) -> list[Generator]:
        """The learned generators that lazy mode now holds.

        >>> solver = Solver(problem("vdw:3,5,21").encode(), search="activity")
        >>> solver.solve() and len(solver.generators()) > 0
        True
        """
        with self._reading() as portfolio:
            return [item for search in portfolio.implied_searches() for item in search.generators()]

    def _held(self, *, copies: bool) -> list[list[int]]:
        with self._reading() as portfolio:
            held = (pair for search in portfolio.implied_searches() for pair in search.learned())
            written = (pair for pair in held if pair[0].is_written_out)
            return [own.literals for item, own in written if item.is_copy == copies]

    def learned(self) -> list[list[int]]:
        """The ordinary learned clauses that it now holds.

        >>> solver = Solver([[1, 2, 3], [1, 2, -3]], mode="native")
        >>> solver.solve([-1, -2]), [sorted(clause) for clause in solver.learned()]
        (False, [[1, 2]])
        """
        return self._held(copies=False)

    def e_clauses(self) -> list[list[int]]:
        """The copies that eager mode now holds.

        >>> solver = Solver(problem("vdw:3,6,31").encode(), mode="eager")
        >>> solver.solve() and len(solver.e_clauses()) > 0
        True
        """
        return self._held(copies=True) if self.options.mode == "eager" else []


def portfolio_of(solver: Solver) -> Portfolio:
    """For the tasks, which check proofs and keep models as arrays. It is for reading only."""
    return solver._portfolio
