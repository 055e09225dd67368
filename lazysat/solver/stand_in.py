"""The rest of what PySAT's algorithms ask of a solver."""

from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

from lazysat.errors import InputError, ShouldStop, UnsupportedError
from lazysat.model.formula import Formula, join
from lazysat.model.literals import checked_literals
from lazysat.solver.core import Clause, LastAnswer
from lazysat.solver.enumeration import MOST_BLOCKED, Blocking, Enumeration


def _lacking(cause: str) -> Any:
    def method(self: Any, *_: Any, **__: Any) -> NoReturn:
        raise UnsupportedError(cause)

    method.__doc__ = f"Raises NotImplementedError: {cause}."
    return method


class StandIn(Blocking):
    def enum_models(
        self, assumptions: Clause = (), projection: Clause = (), *, up_to_symmetry: bool = False
    ) -> Iterator[list[int]]:
        """Each model in turn, or its literals for these variables. Each is then blocked.

        `up_to_symmetry` gives one of each class instead, and blocks nothing.
        """
        self._refuse_if_broken("enumeration")
        shown = checked_literals(() if projection is None else projection)
        if min(shown, default=1) < 0 or len(set(shown)) < len(shown):
            raise InputError("a projection lists variables: positive, and each once")
        assumed = self._named(assumptions)
        if max(shown, default=0) > self.nof_vars():
            raise InputError(f"the projection's variable {max(shown)} is not in the formula")
        if up_to_symmetry:
            return self._classes(assumed, self._named(shown))
        return self._enumerate(assumed, self._named(shown))

    def _apart(self, assumed: list[int], shown: list[int]) -> tuple[Enumeration, ShouldStop]:
        """On the formula as it stands. It obeys this solver's interrupts and its callback."""
        with self._updating() as portfolio:
            whole = join([portfolio.inputs.whole(), Formula.of([literal] for literal in assumed)])
        interrupts = self._interrupts

        def should_stop(_: object = None) -> bool:
            asked = self._callback is not None and self._callback(self.accum_stats())
            return bool(asked) or self._interrupts != interrupts

        shown = shown or list(range(1, self._highest + 1))
        work = Enumeration(whole, shown, self.options, lambda s: s.set_callback(should_stop))
        return work, should_stop

    def _classes(self, assumed: list[int], shown: list[int]) -> Iterator[list[int]]:
        enumeration, should_stop = self._apart(assumed, shown)
        for model, part in enumeration.classes(should_stop)[0]:
            self._last = LastAnswer(True, model.copy, self._clause_count)
            yield part

    def _enumerate(self, assumed: list[int], shown: list[int]) -> Iterator[list[int]]:
        """A long one goes on apart, for as long as nothing else is added."""
        most = MOST_BLOCKED + self._clause_count // 10 if self._suits_small_calls else None
        most = None if self._portfolio.inputs.horizon else most
        own = self.blocked_models(assumed, shown or None)
        before = self._clause_count
        for count, (_, part) in enumerate(own, 1):
            yield part
            if count == most and self._clause_count == before + count:
                state = self._clause_count, self._highest
                for model, part in self._apart(assumed, shown)[0].models():
                    self.block(part)
                    self._last = LastAnswer(True, model.copy, self._clause_count)
                    state = state[0] + 1, state[1]
                    yield part
                    if state != (self._clause_count, self._highest):
                        break
                else:
                    self._last = LastAnswer(False, assumed.copy)
                    return

    def set_phases(self, literals: Clause = (), hard: bool = False) -> None:
        """Decide these variables so, in this and all later calls. That is what `hard` asks for."""
        checked = self._named(literals)
        with self._updating() as portfolio:
            portfolio.inputs.set_phases(checked)

    def start_mode(self, warm: bool = False) -> None:
        """Changes nothing: every call starts at the root, with the last one's phases."""

    def configure(self, parameters: Mapping[str, Any]) -> None:
        """Changes nothing: these are other solvers' options. Ours are given when it is made."""

    def add_atmost(
        self, lits: Clause, k: int, weights: Any = (), no_return: bool = True
    ) -> bool | None:
        """The true literals weigh at most k. Without weights, each counts as often as it stands."""
        return self.append_formula(Formula.of([], atmost=[(lits, k, weights)]), no_return)

    def supports_atmost(self) -> bool:
        return True

    def activate_atmost(self) -> None:
        """Changes nothing: `add_atmost` always works."""

    add_xor_clause = _lacking("XOR clauses are not supported; encode them as clauses")
    set_activities = get_activities = apply_jw = _lacking("activities cannot be read or set")
    attach_vpool = sync_vars = sync_vpool = _lacking(
        "lazysat's own variables are hidden, so it needs no pool"
    )
    flip_bits = _lacking("local search cannot be run on its own")
    connect_propagator = disconnect_propagator = enable_propagator = disable_propagator = (
        propagator_active
    ) = observe = ignore = reset_observed = is_decision = _lacking("propagators are not supported")
