"""Take out of a group what acts on single variables: flips of one, and swaps of two.

A variable that can be flipped alone may as well be false. Variables that can be swapped alone,
*twins*, may as well be sorted. Such elements form a normal subgroup, which may be huge: unused
variables make one, and so does a lone cardinality constraint. The rest of the group then acts on
the assignments that are left, with the same classes.
"""

import math

import attrs
import numpy as np

from lazysat.groups.elements import from_pairs, pairs_of, table_of
from lazysat.groups.orbits import orbits_of
from lazysat.model.arrays import Ints, distinct


@attrs.frozen(eq=False)
class Twins:
    free: Ints  # the positive literals of those that can be flipped
    blocks: list[Ints]  # literals, in the order in which they are sorted
    rest: list[Ints]  # elements that keep the free ones false and the blocks sorted

    def order_on(self, shown: Ints) -> int:
        """Of the subgroup, as it acts on these positive literals."""
        is_shown = set(shown.tolist()).__contains__
        sizes = (len(block) for block in self.blocks if is_shown(block[0] & ~1))
        return math.prod(map(math.factorial, sizes)) << sum(map(is_shown, self.free.tolist()))


def _blocks(swaps: Ints, elements: list[Ints], size: int) -> Ints:
    """By literal, one of those that some conjugate of these swaps exchanges it with."""
    identity, labels, count = np.arange(size, dtype=np.int32), orbits_of(swaps, size), size
    while count > (before := len(distinct(labels))):
        count = before
        for table in (table_of(element, size) for element in elements):
            links = np.stack([identity, labels], 1)[labels != identity]
            while not np.array_equal(*labels[table[links]].T):
                labels = orbits_of(pairs_of([links, table[links]]), size)
                links, table = np.stack([identity, labels], 1)[labels != identity], table[table]
    return labels


def twins_in(elements: list[Ints], size: int) -> Twins:
    """Those that the elements show. `size` is that of a table."""
    orbits = orbits_of(pairs_of(elements), size)
    is_free = np.isin(orbits, orbits[pairs_of(e for e in elements if len(e) == 1)])
    unsigned = (np.where(is_free[e], e & ~1, e) for e in elements)
    elements = [moved for e in unsigned if len(moved := e[e[:, 0] != e[:, 1]])]

    def is_swap(e: Ints) -> bool:
        is_pair = len(e) == 2 and e[0, 1] & ~1 == e[1, 0]
        return is_pair and e[0, 1] ^ e[1, 1] ^ e[0, 0] ^ e[1, 0] == 0

    swaps = pairs_of(e[:1] for e in elements if is_swap(e))
    labels = _blocks(swaps, [e for e in elements if not is_swap(e)], size)
    identity = np.arange(size, dtype=np.int32)
    labels = np.where(labels == labels[identity ^ 1], identity, labels)  # these cannot be sorted
    members = np.argsort(labels, kind="stable").astype(np.int32)
    starts, ends = (np.searchsorted(labels[members], labels, side) for side in ("left", "right"))
    is_plain = members[starts] & 1 == 0  # of a block and its negation, the one that is sorted
    places = np.argsort(members) - starts
    places = np.where(is_plain, places, ends - starts - 1 - places)
    by_place = np.empty_like(members)
    by_place[starts + places] = identity

    def in_order(element: Ints) -> Ints:
        """It takes each block where the element does, and keeps its order."""
        own, images = element.T
        kept = from_pairs(own, by_place[starts[images] + places[own]])
        return kept[kept[:, 0] != kept[:, 1]]

    firsts = np.flatnonzero(is_plain & (places == 0) & (ends - starts > 1))
    blocks: list[Ints] = [members[starts[first] : ends[first]] for first in firsts]
    rest = [element for element in map(in_order, elements) if len(element)]
    return Twins(2 * np.flatnonzero(is_free[::2]).astype(np.int32), blocks, rest)
