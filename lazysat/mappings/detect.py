"""Find the stride or the scale of a formula that declares none, from a sample of its clauses."""

from collections import Counter

import numpy as np

from lazysat.jit import Span, entry, span
from lazysat.jit.algorithms import scramble
from lazysat.mappings.clause_set import ClauseSet, Table, clause_at
from lazysat.model.declarations import Glide, Mapping, Scale, together
from lazysat.model.formula import Bools, Ints, distinct

ENOUGH = 0.5  # the share of clauses that must repeat
_SAMPLE = 1000
_VOTERS = 200
_NEAREST = 16
_CANDIDATES = 8
_SCALE_STRIDES = range(1, 9)
_SECOND = 0.25  # the share that a second mapping must repeat
_PAYS = 1.25  # both are used if so many times the clauses then repeat
_MARGIN = 0.02  # a later, larger candidate must be better by this much


@entry
def _hash_templates(table: Table, templates: Span[int]) -> None:
    """A template is a clause's signs and the distances of its variables from its lowest."""
    for number in range(len(templates)):
        clause, code = clause_at(table, number), 0
        for literal in clause:
            code = scramble(code + literal - (clause[0] & ~1))
        templates[number] = code


def _likely_strides(clauses: ClauseSet) -> tuple[list[int], list[Ints]]:
    """Some clauses each vote for the distances to the nearest others of their template.

    Also gives, for each of those templates, the lowest variables of its clauses.
    """
    templates = np.empty(len(clauses), np.int64)
    _hash_templates(clauses.table, span(templates, np.int64))
    voters = np.random.default_rng(0).integers(len(clauses), size=_VOTERS)
    voters = voters[clauses.offsets[voters] < clauses.offsets[voters + 1]]
    wanted = np.zeros(1 << 16, bool)
    wanted[templates[voters] & 0xFFFF] = True
    alike = np.flatnonzero(wanted[templates & 0xFFFF] & (np.diff(clauses.offsets) > 0))
    alike_templates, lowest = templates[alike], clauses.literals[clauses.offsets[alike]] >> 1
    votes: Counter[int] = Counter()
    rows = {
        template: distinct(lowest[alike_templates == template])
        for template in set(templates[voters])
    }
    for voter, times in Counter(voters.tolist()).items():
        row, own = rows[templates[voter]], clauses.literals[clauses.offsets[voter]] >> 1
        place = int(row.searchsorted(own))
        near = np.abs(row[max(place - _NEAREST, 0) : place + _NEAREST] - own)
        votes.update(dict.fromkeys(set(near.tolist()), times))
    del votes[0]
    return sorted(stride for stride, _ in votes.most_common(_CANDIDATES)), list(rows.values())


def _second_stride(rows: list[Ints], first: int) -> list[Mapping]:
    """In a grid, the runs of a template under the first stride start at even distances."""
    gaps = np.concatenate([np.diff(row[~np.isin(row - first, row)]) for row in rows])
    common = Counter(gaps[gaps > first].tolist()).most_common(1)
    return [Glide(gap) for gap, count in common if 2 * count > len(gaps)]


def _scaled(literals: Ints, offsets: Ints, stride: int) -> list[Ints]:
    """The sample doubled, and divided by its gcd where that is above 1."""
    position = ((literals >> 1) + stride - 1) // stride
    divisor = np.repeat(np.gcd.reduceat(position, offsets[:-1]), np.diff(offsets))
    divided = literals - 2 * stride * (position - position // divisor)
    return [literals + 2 * stride * position, np.where(divisor > 1, divided, 0)]


def detect_mappings(clauses: ClauseSet) -> tuple[Mapping | None, Mapping | None]:
    """The one to use, and a second one that would not pay. The numbering must be the users'."""
    literals, offsets = clauses.sample(_SAMPLE)
    if not len(literals):
        return None, None

    def repeating(mappings: list[Mapping]) -> dict[Mapping, Bools]:
        """Which clauses of the sample are there one step up, or one step down."""
        forms = [
            [literals + 2 * m.stride, literals - 2 * m.stride]
            if m.glides
            else _scaled(literals, offsets, m.stride)
            for m in mappings
        ]
        held = clauses.holds([form for pair in forms for form in pair], offsets)
        return dict(zip(mappings, held[::2] | held[1::2], strict=True))

    strides, rows = _likely_strides(clauses)
    held = repeating([*map(Glide, strides), *map(Scale, _SCALE_STRIDES)])
    best, best_share = None, ENOUGH - _MARGIN
    for mapping, own in held.items():
        if own.mean() >= best_share + _MARGIN:
            best, best_share = mapping, own.mean()
    if best is None or not best.glides:
        return best, None
    across = _second_stride(rows, best.stride)
    held |= repeating(across) if across else {}
    others = [m for m in (*across, Scale(best.stride)) if m in held and held[m].mean() >= _SECOND]
    if others and (held[best] | held[others[0]]).mean() >= _PAYS * best_share:
        return together([best, others[0]]), None
    return best, next(iter(others), None)
