"""The rest of what PySAT's algorithms ask of a solver."""

from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

from lazysat.errors import InputError, LazysatError, UnsupportedError
from lazysat.model.formula import Formula, checked_atmost, checked_literals
from lazysat.solver.core import Clause, Core


def _lacking(cause: str) -> Any:
    def method(self: Any, *_: Any, **__: Any) -> NoReturn:
        raise UnsupportedError(cause)

    method.__doc__ = f"Raises NotImplementedError: {cause}."
    return method


class StandIn(Core):
    def enum_models(self, assumptions: Clause = (), projection: Clause = ()) -> Iterator[list[int]]:
        """Each model in turn, or its literals for these variables. Each is then blocked."""
        self._refuse_if_broken("enumeration")
        shown = checked_literals(() if projection is None else projection)
        if min(shown, default=1) < 0 or len(set(shown)) < len(shown):
            raise InputError("a projection lists variables: positive, and each once")
        assumed = self._named(assumptions)
        if max(shown, default=0) > self.nof_vars():
            raise InputError(f"the projection's variable {max(shown)} is not in the formula")
        return self._enumerate(assumed, self._named(shown))

    def _enumerate(self, assumed: list[int], shown: list[int]) -> Iterator[list[int]]:
        while answer := self.solve(assumed):
            model = self._result()
            if shown:
                model = [model[variable - 1] for variable in shown]
            else:
                del model[self._highest :]
            self._calls.added.fromlist([*[-literal for literal in model], 0])
            self._clause_count += 1
            yield model
        if answer is None:
            raise LazysatError("a limit or an interrupt ended the enumeration early")

    def set_phases(self, literals: Clause = (), hard: bool = False) -> None:
        """Decide these variables so, in this and all later calls. That is what `hard` asks for."""
        checked = self._named(literals)
        with self._updating() as session:
            session.loader.set_phases(checked)

    def start_mode(self, warm: bool = False) -> None:
        """Changes nothing: every call starts at the root, with the last one's phases."""

    def configure(self, parameters: Mapping[str, Any]) -> None:
        """Changes nothing: these are other solvers' options. Ours are given when it is made."""

    def add_atmost(
        self, lits: Clause, k: int, weights: Any = (), no_return: bool = True
    ) -> bool | None:
        """At most k of the literals are true. A literal counts as often as it stands."""
        return self.append_formula(
            Formula.of([], atmost=[checked_atmost(lits, k, weights)]), no_return
        )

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
