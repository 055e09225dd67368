"""Lay out the weighted search's arrays for the input's templates. `weigh` says what they mean."""

import attrs
import numpy as np

from lazysat.engine.store.state import State
from lazysat.engine.weighted.weigh import TERMS_AT_ONCE
from lazysat.jit.vectors import LANES
from lazysat.model.arrays import Ints, offsets_of, ragged_range, select


@attrs.frozen(eq=False)
class Templates:
    """Input clauses, each standing for `counts` of its glides from itself on."""

    literals: Ints
    offsets: Ints
    counts: Ints

    def joined(self, other: "Templates") -> "Templates":
        return Templates(
            np.concatenate([self.literals, other.literals]),
            np.concatenate([self.offsets, self.offsets[-1] + other.offsets[1:]]),
            np.concatenate([self.counts, other.counts]),
        )

    def within(self, margin: int, steps: Ints) -> "Templates":
        """Without so many glides at each end."""
        kept = np.flatnonzero(self.counts > 2 * margin)
        literals, offsets = select(self.literals, self.offsets, kept)
        moved = literals + margin * steps[literals >> 1]
        return Templates(moved, offsets, self.counts[kept] - 2 * margin)


def _split_static(templates: Templates, steps: Ints) -> Templates:
    """With a variable that stays put it is no product of slices, so take each clause alone."""
    static = offsets_of(steps[templates.literals >> 1] == 0)[templates.offsets]
    split = np.diff(static) > 0
    copies = np.where(split, templates.counts, 1)
    chosen = np.repeat(np.arange(len(copies)), copies)
    literals, offsets = select(templates.literals, templates.offsets, chosen)
    index = np.repeat(ragged_range(np.zeros_like(copies), copies), np.diff(offsets))
    counts = np.where(split, 1, templates.counts)[chosen]
    return Templates(literals + index * steps[literals >> 1], offsets, counts)


def lay_out_weights(s: State, templates: Templates, steps: Ints, stride: int) -> None:
    plan, size = s.weights, len(steps) - 1
    templates = _split_static(templates, steps)
    order = 1 + np.argsort(np.arange(size) % stride, kind="stable")
    half = -(-size // LANES) * LANES
    slot_of = np.zeros(size + 1, np.int64)
    slot_of[order] = np.arange(size)
    plan.variables.assign(np.pad(order, (0, half - size)))
    plan.bias.assign(np.pad(s.order.bias.array[order], (0, half - size)))
    plan.factors.assign(np.zeros(2 * half + LANES))
    plan.scores.assign(np.zeros(2 * half))
    plan.tail.assign(np.repeat([1, 0], LANES))

    # Zeros lie before and after each template's weights, so a slice may stick out at either end.
    sizes, counts = np.diff(templates.offsets), templates.counts
    targets = LANES * (1 + offsets_of(-(-counts // LANES) + 1))
    plan.weights.assign(np.zeros(targets[-1]))
    slots = slot_of[templates.literals >> 1] + half * (templates.literals & 1)
    heads = np.stack([sizes, counts, targets[:-1]], axis=1).ravel()
    plan.runs.assign(np.insert(slots, np.repeat(templates.offsets[:-1], 3), heads))

    spanned = (slots + np.repeat(counts, sizes) - 1) // LANES - slots // LANES + 1
    blocks = ragged_range(slots // LANES, spanned)
    terms = np.repeat(np.repeat(targets[:-1], sizes) - slots, spanned) + LANES * blocks
    lengths = np.bincount(blocks, minlength=2 * half // LANES)
    ends = offsets_of(-(-lengths // TERMS_AT_ONCE) * TERMS_AT_ONCE)
    padded = np.zeros(ends[-1], np.int32)
    padded[ragged_range(ends[:-1], lengths)] = terms[np.argsort(blocks, kind="stable")]
    plan.sum_terms.assign(padded)
    plan.sum_ends.assign(ends[1:])
