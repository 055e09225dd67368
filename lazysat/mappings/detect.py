"""Find the stride, the scale or the grid of a formula that declares none, from a sample."""

from collections import Counter

import numpy as np

from lazysat.jit import Span, entry, span
from lazysat.jit.algorithms import scramble
from lazysat.mappings.clause_set import ClauseSet, ClauseTable, clause_at
from lazysat.mappings.detect_grid import detect_grid
from lazysat.model.arrays import Ints, distinct, select
from lazysat.model.declarations import Glide, Mapping, Scale

ENOUGH = 0.5  # the share of clauses that must repeat
_SAMPLE = 1000
_VOTERS = 200
_NEAREST = 64
_CANDIDATES = 8
_SCALE_STRIDES = range(1, 9)
_MARGIN = 0.02  # a later, larger candidate must be better by this much
_MOST_ENDS = 0.75  # of any kind of clause, under the stride of a grid's cells
_LEAST_OF_A_KIND = 8  # clauses; fewer are no rule


@entry
def _hash_templates(table: ClauseTable, templates: Span[int]) -> None:
    """A template is a clause's signs and the distances of its variables from its lowest."""
    for number in range(len(templates)):
        clause, code = clause_at(table, number), 0
        for literal in clause:
            code = scramble(code + literal - (clause[0] & ~1))
        templates[number] = code


def _likely_strides(clauses: ClauseSet, as_first: bool) -> list[int]:
    """Some clauses each vote for the distances to the nearest of their template, on each side."""
    templates = np.empty(len(clauses), np.int64)
    _hash_templates(clauses.table, span(templates, np.int64))
    voters = np.random.default_rng(0).integers(len(clauses), size=_VOTERS)
    voters = voters[clauses.offsets[voters] < clauses.offsets[voters + 1]]
    kinds = np.zeros(1 << 16, np.uint8)  # by the low bits of a template; 0 if no voter has it
    kinds[templates[voters] & 0xFFFF] = np.arange(1, len(voters) + 1)
    own_kinds = kinds[templates & 0xFFFF] * (np.diff(clauses.offsets) > 0)
    by_kind, ends = np.argsort(own_kinds, kind="stable"), np.cumsum(np.bincount(own_kinds))
    rows, votes = {}, Counter[int]()
    for template in set(templates[voters]):
        kind = kinds[template & 0xFFFF]
        alike = by_kind[ends[kind - 1] : ends[kind]]
        alike = alike[templates[alike] == template]
        rows[template] = distinct(clauses.literals[clauses.offsets[alike]] >> 1)
    for voter, times in Counter(voters.tolist()).items():
        row, own = rows[templates[voter]], clauses.literals[clauses.offsets[voter]] >> 1
        place = int(row.searchsorted(own))
        sides = [row[max(place - _NEAREST, 0) : place], row[place : place + _NEAREST]]
        for near in [np.concatenate(sides)] if as_first else sides:
            votes.update(dict.fromkeys(np.abs(near - own).tolist(), times))
    del votes[0]
    return sorted(sorted(votes, key=lambda stride: (-votes[stride], stride))[:_CANDIDATES])


def _scaled(literals: Ints, offsets: Ints, stride: int) -> list[Ints]:
    """The sample doubled, and divided by its gcd where that is above 1."""
    position = ((literals >> 1) + stride - 1) // stride
    divisor = np.repeat(np.gcd.reduceat(position, offsets[:-1]), np.diff(offsets))
    divided = literals - 2 * stride * (position - position // divisor)
    return [literals + 2 * stride * position, np.where(divisor > 1, divided, 0)]


def _of_each_kind(clauses: ClauseSet) -> tuple[Ints, Ints]:
    """A sample with as many clauses of each size and first sign, one kind after another.

    A derivation keeps the least range of all that it uses. So one rule that does not glide, such
    as "each position has a label" under the shift of the labels, spoils a stride, however rare.
    """
    signs = np.append(clauses.literals, 0)[clauses.offsets[:-1]] & 1
    kinds = (2 * np.frexp(np.diff(clauses.offsets) - 1)[1] + signs) * (np.diff(clauses.offsets) > 1)
    rng, common = np.random.default_rng(0), np.flatnonzero(np.bincount(kinds) >= _LEAST_OF_A_KIND)
    chosen = [rng.choice(np.flatnonzero(kinds == kind), _VOTERS) for kind in common if kind]
    return select(clauses.literals, clauses.offsets, np.array(chosen, np.int64).ravel())


def _ends(clauses: ClauseSet, sample: tuple[Ints, Ints], strides: list[int]) -> np.ndarray:
    """By stride and kind of clause: how often a step leaves the formula."""
    if not strides or not len(sample[0]):
        return np.zeros((len(strides), 1))
    forms = [sample[0] + sign * 2 * stride for stride in strides for sign in (1, -1)]
    return 1 - clauses.holds(forms, sample[1]).reshape(len(strides), 2, -1, _VOTERS).mean((1, 3))


def detect_mapping(clauses: ClauseSet, *, as_first: bool = False) -> Mapping | None:
    """The numbering must be the users'. Cubes of the first release need what it found."""
    literals, offsets = clauses.sample(_SAMPLE)
    if not len(literals):
        return None
    strides = _likely_strides(clauses, as_first)
    forms = [literals + sign * 2 * stride for stride in strides for sign in (1, -1)]
    forms += [form for stride in _SCALE_STRIDES for form in _scaled(literals, offsets, stride)]
    held = clauses.holds(forms, offsets)
    shares = (held[::2] | held[1::2]).mean(axis=1)  # that are there one step up, or one step down
    glides = {n: share for n, share in zip(strides, shares, strict=False) if share >= ENOUGH}
    sample = _of_each_kind(clauses) if glides and not as_first else (literals[:0], offsets[:1])
    ends = _ends(clauses, sample, [*glides])
    faults = 1 - np.array([*glides.values()]) if as_first else ends.sum(axis=1)
    best: Mapping | None = None
    best_share, fewest = ENOUGH - _MARGIN, np.inf
    for (stride, share), own in zip(glides.items(), faults, strict=True):
        if own <= fewest - _MARGIN:
            best, best_share, fewest = Glide(stride), share, own
    for stride, share in zip(_SCALE_STRIDES, shares[len(strides) :], strict=True):
        if share >= best_share + _MARGIN:
            best, best_share = Scale(stride), share
    widths = [n for n, own in zip(glides, ends, strict=True) if own.max() < _MOST_ENDS]
    is_open = isinstance(best, Glide) and widths and len(sample[0])
    return (detect_grid(clauses, sample, _VOTERS, widths[0]) if is_open else None) or best
