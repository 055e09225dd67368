"""Find the stride, the scale or the grid of a formula that declares none, from a sample."""

import numpy as np

from lazysat.jit import Span, entry, span
from lazysat.jit.algorithms import scramble
from lazysat.mappings.clause_set import ClauseSet, ClauseTable, clause_at
from lazysat.mappings.detect_grid import detect_grid
from lazysat.model.arrays import Ints, distinct, select
from lazysat.model.declarations import Glide, Mapping, Scale

ENOUGH = 0.5  # the share of clauses that must repeat
_SAMPLE = 1000
_VOTERS, _OF_A_KIND = 200, 100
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
    rows, votes = {}, list[Ints]([np.zeros(1, np.int32)])
    for template in set(templates[voters]):
        kind = kinds[template & 0xFFFF]
        alike = by_kind[ends[kind - 1] : ends[kind]]
        alike = alike[templates[alike] == template]
        rows[template] = distinct(clauses.literals[clauses.offsets[alike]] >> 1)
    for voter in voters.tolist():
        row, own = rows[templates[voter]], clauses.literals[clauses.offsets[voter]] >> 1
        place = int(row.searchsorted(own))
        near = np.abs(row[max(place - _NEAREST, 0) : place + _NEAREST] - own)
        votes.append(distinct(near) if as_first else near)
    strides, counts = np.unique(np.concatenate(votes), return_counts=True)
    return sorted(strides[1:][np.argsort(-counts[1:], kind="stable")[:_CANDIDATES]].tolist())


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
    chosen = [rng.choice(np.flatnonzero(kinds == kind), _OF_A_KIND) for kind in common if kind]
    return select(clauses.literals, clauses.offsets, np.array(chosen, np.int64).ravel())


def detect_mapping(clauses: ClauseSet, *, as_first: bool = False) -> Mapping | None:
    """The numbering must be the users'. Cubes of the first release need what it found."""
    literals, offsets = clauses.sample(_SAMPLE)
    if not len(literals):
        return None
    strides = _likely_strides(clauses, as_first)
    sample, count = _of_each_kind(clauses), len(offsets) - 1
    literals = np.append(literals, sample[0])
    offsets = np.append(offsets, offsets[-1] + sample[1][1:])
    forms = [literals + sign * 2 * stride for stride in strides for sign in (1, -1)]
    forms += [form for stride in _SCALE_STRIDES for form in _scaled(literals, offsets, stride)]
    held = clauses.holds(forms, offsets)
    shares = (held[::2] | held[1::2])[:, :count].mean(axis=1)  # that are there one step up, or down
    glides = {n: share for n, share in zip(strides, shares, strict=False) if share >= ENOUGH}
    # By stride and kind of clause: how often a step leaves the formula.
    kinds = held[:, count:].reshape(len(shares), 2, (len(sample[1]) - 1) // _OF_A_KIND, _OF_A_KIND)
    ends = 1 - kinds[[strides.index(stride) for stride in glides]].mean(axis=(1, 3))
    faults = 1 - np.array([*glides.values()]) if as_first else ends.sum(axis=1)
    best: Mapping | None = None
    best_share, fewest = ENOUGH - _MARGIN, np.inf
    for (stride, share), own in zip(glides.items(), faults, strict=True):
        if own <= fewest - _MARGIN:
            best, best_share, fewest = Glide(stride), share, own
    for stride, share in zip(_SCALE_STRIDES, shares[len(strides) :], strict=True):
        if share >= best_share + _MARGIN:
            best, best_share = Scale(stride), share
    widths = [n for n, own in zip(glides, ends, strict=True) if own.max(initial=0) < _MOST_ENDS]
    is_open = isinstance(best, Glide) and widths and len(sample[0]) and not as_first
    return (detect_grid(clauses, sample, _OF_A_KIND, widths[0]) if is_open else None) or best
