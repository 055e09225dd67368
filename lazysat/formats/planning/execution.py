"""Execute a plan on the PDDL as it was written, and add up its cost."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from lazysat.formats.planning.pddl import Definition, is_numeric

Atom = tuple[str, ...]
Binding = dict[str, str]
Atoms = frozenset[Atom]
_UNDEFINED = Decimal("Infinity")


def _typed(items: list[Any]) -> Iterator[tuple[str, list[str]]]:
    """The names of a typed list, each with its types."""
    names: list[str] = []
    remaining = iter(items)
    for item in remaining:
        if item == "-":
            kind = next(remaining, "-")
            yield from ((name, [kind] if isinstance(kind, str) else kind[1:]) for name in names)
            names = []
        else:
            names.append(item)
    yield from ((name, ["object"]) for name in names)


def _parts(formula: list[Any]) -> Iterator[list[Any]]:
    if formula[:1] == ["and"]:
        for part in formula[1:]:
            yield from _parts(part)
    elif formula:
        yield formula


def _ground(term: list[str], binding: Binding) -> Atom:
    return tuple(binding.get(name, name) for name in term)


def _atoms(formula: list[Any], binding: Binding, *, positive: bool) -> set[Atom]:
    parts = [part for part in _parts(formula) if not is_numeric(part)]
    if positive:
        return {_ground(part, binding) for part in parts if part[0] != "not"}
    return {_ground(part[1], binding) for part in parts if part[0] == "not"}


def _holds(formula: list[Any], binding: Binding, state: Atoms) -> bool:
    return all(
        (atom[1] == atom[2] if atom[0] == "=" else atom in state) == positive
        for positive in (True, False)
        for atom in _atoms(formula, binding, positive=positive)
    )


def undeclared_type(domain: Definition, user: Definition) -> str | None:
    """One that the domain or a problem gives to an object or to an action's parameter."""
    declared = {"object"}
    for name, parents in _typed(domain.section(":types")):
        declared.update([name], parents)
    lists = [user.section(":constants"), user.section(":objects")]
    for section in user.sections:
        if section[:1] == [":action"] and ":parameters" in section[:-1]:
            lists.append(section[section.index(":parameters") + 1])
    used = (kind for items in lists for _, kinds in _typed(items) for kind in kinds)
    return next((str(kind) for kind in used if str(kind) not in declared), None)


class Execution:
    def __init__(self, domain: Definition, problem: Definition) -> None:
        parents = list(_typed(domain.section(":types")))
        self._types = dict(_typed(domain.section(":constants")))
        self._types |= dict(_typed(problem.section(":objects")))
        for name in self._types:
            kinds = self._types[name] = [*self._types[name], "object"]
            for kind in kinds:
                kinds += {p for child, ps in parents if child == kind for p in ps} - set(kinds)
        actions = (section for section in domain.sections if section[:1] == [":action"])
        self._actions = [(own[1], dict(zip(own[2::2], own[3::2], strict=True))) for own in actions]
        self._initial, self._goal = (["and", *problem.section(s)] for s in (":init", ":goal"))
        numeric = filter(is_numeric, _parts(self._initial))
        self._values = {tuple(term): Decimal(value) for _, term, value in numeric}

    def has_costs(self) -> bool:
        effects = (part for _, body in self._actions for part in _parts(body.get(":effect", [])))
        return any(map(is_numeric, effects))

    def cost(self, plan: list[str]) -> Decimal | None:
        """None unless actions such as `move a b` reach the goal. Infinite if a cost has no value.

        Two actions may share a name, so this follows every state that the plan may lead to.
        """
        start = frozenset(_atoms(self._initial, {}, positive=True))
        costs = {start: self._values.get(("total-cost",), Decimal(0))}
        for name, *arguments in map(str.split, plan):
            before, costs = costs, {}
            for state, spent in before.items():
                for after, price in self._successors(state, name, arguments):
                    costs[after] = min(costs.get(after, _UNDEFINED), spent + price)
        return min((c for state, c in costs.items() if _holds(self._goal, {}, state)), default=None)

    def _successors(
        self, state: Atoms, name: str, arguments: list[str]
    ) -> Iterator[tuple[Atoms, Decimal]]:
        for body in (body for own, body in self._actions if own == name):
            parameters = list(_typed(body.get(":parameters", [])))
            if len(parameters) != len(arguments):
                continue
            pairs = list(zip(parameters, arguments, strict=True))
            binding = {parameter: argument for (parameter, _), argument in pairs}
            fits = all(set(kinds) & set(self._types.get(item, ())) for (_, kinds), item in pairs)
            if fits and _holds(body.get(":precondition", []), binding, state):
                effect = body.get(":effect", [])
                kept = state - _atoms(effect, binding, positive=False)
                yield kept | _atoms(effect, binding, positive=True), self._price(effect, binding)

    def _price(self, effect: list[Any], binding: Binding) -> Decimal:
        price = Decimal(0)
        for *_, amount in filter(is_numeric, _parts(effect)):
            if isinstance(amount, str):
                price += Decimal(amount)
            else:
                price += self._values.get(_ground(amount, binding), _UNDEFINED)
        return price
