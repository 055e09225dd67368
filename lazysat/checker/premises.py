"""All that a proof may cite: the input, and what its head adds to that or takes from it.

Lex-leader clauses keep a model of any set of clauses that their permutations map onto itself. So
with them, the rest of the input is set aside. To refute less is to refute more.
"""

import functools
import itertools
from collections.abc import Iterator

import attrs
import numpy as np

from lazysat.checker import constraints
from lazysat.checker.closure import Index, closed_subset
from lazysat.checker.grids import grid_ranges, stated_boxes
from lazysat.checker.header import BadHeaderError, ProofHead, permutation_in, read_header
from lazysat.checker.moves import BOX, MAPS, Find, Moves, input_ranges
from lazysat.checker.reading import Array
from lazysat.checker.store import ALIVE, PURE, SET_ASIDE
from lazysat.model.arrays import select
from lazysat.model.formula import Formula, all_literals, join
from lazysat.model.limits import MAX_VARIABLES
from lazysat.model.weights import AtMost, forbids, is_weighted


@attrs.frozen(eq=False)
class Citable:
    formula: Formula
    states: Array  # by clause
    constraints: list[AtMost]
    constraint_states: Array

    def ranges(self, moves: Moves, head: ProofHead) -> tuple[Array, Array]:
        """Of the clauses and of the constraints: the implied range of each, and the pure one."""
        stay, index = moves.kind != MAPS, functools.cache(lambda: Index(self.formula))

        def read(states: Array, find: Find, sign: int) -> Array:
            counts = np.stack([states >= ALIVE, states >= PURE])
            if moves.kind < BOX:
                return np.stack([input_ranges(moves, find, own) for own in counts], 1).ravel()
            both, false = grid_ranges(moves, find, counts, stated_boxes(head, sign, len(states)))
            for line in false:
                raise BadHeaderError(line, "this box has an instantiation that is no premise")
            return both.T.ravel()

        of_clauses = read(self.states, lambda *of: index().find(*of, others_stay=stay), 1)
        find = functools.partial(constraints.find_constraints, self.constraints, stay=stay)
        return of_clauses, read(self.constraint_states, find, -1)


def _lex_leader(order: Array, moves: Array, length: int, last: int) -> Iterator[list[int]]:
    """The clauses that design/slrat.md lists, with helpers from `last` + 1 on.

    `order` has a row for each of its variables, in their order by number: the literal, its place.
    """
    rows = np.searchsorted(np.abs(order[:, 0]), moves[:, 0]) % len(order)
    is_compared = (np.abs(order[rows, 0]) == moves[:, 0]) & (moves[:, 0] != moves[:, 1])
    own, images = order[rows[is_compared]], moves[is_compared, 1]
    first = np.argsort(own[:, 1])[: 2 * min(length, len(own))]  # at most every other is skipped
    seen, unequal = set[tuple[int, int]](), list[int]()
    for literal, image in np.stack([own[:, 0], images * np.sign(own[:, 0])], 1)[first].tolist():
        if (image, literal) not in seen:
            seen.update([(literal, image), (-literal, -image)])
            yield [*unequal, -literal, image]
            if not (length := length - 1):
                return
            last += 1
            yield [*unequal, -literal, last]
            yield [*unequal, image, last]
            unequal = [-last]


def _one(head: ProofHead, kind: bytes, what: str) -> tuple[int, list[int]] | None:
    lines = list(head.each(kind))
    if len(lines) > 1:
        raise BadHeaderError(lines[1][0], f"a proof has only one {what}")
    if lines and lines[0][1][-1:] != [0]:
        raise BadHeaderError(lines[0][0], "it lacks its last 0")
    return (lines[0][0], lines[0][1][:-1]) if lines else None


def _last_variable(formula: Formula, head: ProofHead) -> int:
    line, numbers = _one(head, b"v", "count of variables") or (0, [formula.variables])
    if len(numbers) != 1 or not formula.variables <= numbers[0] <= MAX_VARIABLES:
        raise BadHeaderError(line, f"expected 'v VARIABLES 0', with {formula.variables} or more")
    return numbers[0]


def _breaking(head: ProofHead, variables: int) -> tuple[list[Array], Formula]:
    line, order = _one(head, b"o", "order") or (0, [])
    if len(set(map(abs, order)) - {0}) < len(order) or max(map(abs, [0, *order])) > variables:
        raise BadHeaderError(line, "an order has the formula's variables, each at most once")
    rows = ([literal, place] for place, literal in enumerate([0, *order]))
    places = np.array(sorted(rows, key=lambda row: abs(row[0])))
    permutations, clauses, last = [], list[list[int]](), variables
    for line, numbers in head.each(b"b"):
        permutations.append(moves := permutation_in(np.array(numbers), line, "b PAIRS"))
        if numbers[0] < 1 or moves[:, 0].max(initial=0) > variables:
            raise BadHeaderError(line, "it must compare a pair, and move the formula's variables")
        clauses += (own := list(_lex_leader(places, moves, numbers[0], last)))
        last += len(own) // 3
    return permutations, Formula.of(clauses, variables=last)


def _states(formula: Formula, is_kept: Array, may_be_pure: Array, head: ProofHead) -> Array:
    states = np.where(is_kept, ALIVE, SET_ASIDE).astype(np.int8)
    chosen = np.flatnonzero(may_be_pure)
    part = Formula(*select(formula.literals, formula.offsets, chosen), formula.variables)
    states[chosen[closed_subset(part, head.permutations)]] = PURE
    return states


def premises_of(formula: Formula, head: ProofHead) -> Citable:
    """Before version 2, each constraint is a counter."""
    if head.version < 2:
        formula = constraints.with_counters(formula, formula.atmost)
        every = np.ones(len(formula), bool)
        states = _states(formula, every, every, head) if head.version else every.astype(np.int8)
        return Citable(formula, states, [], np.empty(0, np.int8))
    counted = formula.atmost + [constraints.recovered(formula, *claim) for claim in head.each(b"r")]
    broken, lex_leader = _breaking(head, _last_variable(formula, head))
    holds, with_counter = constraints.closed_constraints(counted, broken), []
    for line, numbers in head.each(b"s"):
        if len(numbers) != 2 or numbers[1] or not 0 < numbers[0] <= len(counted):
            raise BadHeaderError(line, "expected 's CONSTRAINT 0'")
        if is_weighted(counted[numbers[0] - 1]):
            raise BadHeaderError(line, "a constraint with weights has no counter")
        if not holds[numbers[0] - 1]:
            raise BadHeaderError(line, "a permutation that is broken is no symmetry of it")
        with_counter.append(counted[numbers[0] - 1])
    whole = constraints.with_counters(join([formula, lex_leader]), with_counter)
    is_kept = np.ones(len(whole), bool)
    if broken:
        is_kept[: len(formula)] = closed_subset(formula, broken)
    may_be_pure = is_kept.copy()
    may_be_pure[len(formula) : len(formula) + len(lex_leader)] = False
    states = np.full(len(counted), SET_ASIDE, np.int8)
    kept = list(itertools.compress(counted, holds))
    pure = constraints.closed_constraints(kept, head.permutations)
    states[np.flatnonzero(holds)] = np.where(pure, PURE, ALIVE)
    return Citable(whole, _states(whole, is_kept, may_be_pure, head), counted, states)


def fault_in_premises(searched: Formula, formula: Formula, head: bytes) -> str | None:
    """Why a proof with this head could not cite all that was searched, or None if it could."""
    if np.abs(all_literals(formula)).max(initial=0) > formula.variables:
        return "a helper is a variable of the input too"
    try:
        premises = premises_of(formula, read_header(iter([head]))[0])
    except BadHeaderError as error:
        return "line {} of its head: {}".format(*error.args)
    whole, kept = premises.formula, np.flatnonzero(premises.states >= ALIVE)
    cited = Formula(*select(whole.literals, whole.offsets, kept), whole.variables)
    known = Index(join([cited, searched])).first_equal[len(cited) :] < len(cited)
    for number in np.flatnonzero(~known).tolist():
        clause = searched.literals[searched.offsets[number] : searched.offsets[number + 1]].tolist()
        if set(clause).isdisjoint(-literal for literal in clause):
            return f"the clause {clause} is no premise"
    holding = itertools.compress(premises.constraints, premises.constraint_states >= ALIVE)
    keys = (constraints.key_of(own, {}) for own in holding)
    least = dict(sorted(keys, key=lambda key: -key[1]))  # by terms
    for own in filter(forbids, searched.atmost):
        if least.get(constraints.key_of(own, {})[0], own[1] + 1) > own[1]:
            return f"at most {own[1]} of {own[0]} is no premise"
    return None
