"""Close some maps under inverse and composition, up to a bound. Any such rows are sound."""

import heapq
import itertools
from collections.abc import Iterator

import numpy as np

from lazysat.jit import Int8, Int32, Span, Struct, Vec, entry, kernel, span
from lazysat.mappings.clause_set import MISSING, ClauseSet
from lazysat.mappings.grid_ranges import grid_ranges
from lazysat.mappings.input_ranges import Ranges, read_ranges
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Bools, Ints, select
from lazysat.model.declarations import Glide, Map, Scale, as_map, parts_of
from lazysat.model.grid import Grid
from lazysat.model.map_table import MOST_ROWS, MapTable

_FACTORS = (2, 3, 5, 7)  # of a scale; their products come by composition
_SAMPLE = 500
_MOST_WORDS = 400  # that are put into rows
_MOST_MISSES = 100  # words in a row that find none
_MOST_CELLS = 20_000_000  # of the table, and of the words that wait


def _listed(part: Glide | Scale | Map | Grid, variables: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The users' variables, and their images."""
    part = as_map(part, int(variables.max(initial=0)))
    if isinstance(part, Map):
        sources, targets = np.array(list(part.images().items()), np.int64).reshape(-1, 2).T
        yield sources, targets
    elif isinstance(part, Grid):
        for shift in (0, 1), (1, 0):
            cells, moved = part.cells(), part.neighbours(part.cells(), *shift)
            yield cells[cells * moved > 0], moved[cells * moved > 0]
    elif part.glides:
        yield variables, variables + part.stride
    else:
        positions = (variables + part.stride - 1) // part.stride
        yield from ((variables, variables + (f - 1) * part.stride * positions) for f in _FACTORS)


def letters_of(numbering: Numbering) -> Iterator[Ints]:
    """The given maps and their inverses, on the variables that the engine has."""
    size = 2 * numbering.size + 2
    outer = numbering.outer(np.arange(0, size, 2)).astype(np.int64)
    for part in parts_of(numbering.mapping):
        for sources, targets in _listed(part, outer[outer > 0]):
            is_known = np.isin(sources, outer) & np.isin(np.abs(targets), outer)
            pairs = numbering.inner(sources[is_known]), numbering.inner(targets[is_known])
            for first, second in (pairs, pairs[::-1]):
                row = np.zeros(size, np.int32)
                row[first], row[first ^ 1] = second, second ^ 1
                yield row


class _Work(Struct):
    pairs: Vec[Int32]  # of a literal and its image under two rows in turn
    taken: Vec[Int8]  # by literal: it is an image in the row at hand
    rows: int  # of the table so far


@kernel
def _join(work: _Work, row: Span[Int32], word: Span[Int32]) -> bool:
    """Extend the row by the word, if they agree and the result is one to one."""
    work.taken.set_zeros(len(row))
    for image in row:
        work.taken[image] = 1
    for literal in range(len(row)):
        image = word[literal]
        if image and image != row[literal] and (row[literal] or work.taken[image]):
            return False
    for literal in range(len(row)):
        row[literal] |= word[literal]
    return True


@kernel
def _joins_a_row(work: _Work, table: Span[Int32], word: Span[Int32], at: int, image: int) -> bool:
    """Of those that give this literal this image."""
    for start in range(0, work.rows * len(word), len(word)):
        if table[start + at] == image and _join(work, table.part(start, len(word)), word):
            return True
    return False


@entry
def _place(work: _Work, table: Span[Int32], word: Span[Int32]) -> bool:
    """Put the word into the table if it fits, and tell whether it is unlike every row."""
    work.pairs.clear()
    for literal in range(len(word)):
        if word[literal]:
            work.pairs.push(literal)
    witness = work.pairs[len(work.pairs) // 2]
    if _joins_a_row(work, table, word, witness, word[witness]):
        return False
    if work.rows * len(word) == len(table):
        return _joins_a_row(work, table, word, witness, 0)
    table.part(work.rows * len(word), len(word)).copy_from(word)
    work.rows += 1
    return True


def _rows(clauses: ClauseSet, numbering: Numbering) -> Ints:
    """The words that keep the most clauses come first. In a full table, a word may share a row."""
    letters, size = list(letters_of(numbering)), 2 * numbering.size + 2
    most = min(MOST_ROWS, max(_MOST_CELLS // size, 3))
    chosen = np.arange(0, len(clauses), len(clauses) // _SAMPLE + 1)
    literals, offsets = select(clauses.literals, clauses.offsets, chosen)
    bounds = clauses.bounds[chosen]
    rows, work = np.zeros((most, size), np.int32), _Work()
    rows[0, 2:], work.rows = np.arange(2, size), 1
    words, seen, table = [rows[0]], {hash(rows[0].tobytes())}, span(rows, np.int32)
    seen.add(hash(bytes(rows[0].nbytes)))  # the map that is defined nowhere
    waiting: list[tuple[int, int, int, int]] = []  # each: its worth, its age, a word, a letter
    for number in range(min(_MOST_WORDS, _MOST_CELLS // size + 3)):
        for place, letter in enumerate(letters):
            if (key := hash((word := letter[words[-1]]).tobytes())) not in seen:
                seen.add(key)
                kept = int(np.sum(clauses.find(word[literals], offsets, bounds) != MISSING))
                if kept or not number:
                    heapq.heappush(waiting, (-kept, len(seen), len(words) - 1, place))
        for _ in range(min(len(waiting), _MOST_MISSES)):
            *_, before, place = heapq.heappop(waiting)
            if _place(work, table, span(word := letters[place][words[before]], np.int32)):
                break
        else:
            break
        words.append(word)
    return rows[: work.rows]


@entry
def _multiply(work: _Work, images: Span[Int32], rows: int, products: Span[Int32]) -> None:
    size, pairs = len(images) // rows, work.pairs
    for product in range(rows * rows):
        first = images.part(product // rows * size, size)
        second = images.part(product % rows * size, size)
        pairs.clear()
        for literal in range(2, size, 2):
            if second[first[literal]]:
                pairs.push(literal, second[first[literal]])
        products[product], middle = -1, len(pairs) // 4 * 2
        for number in range(rows if len(pairs) else 0):
            row, place = images.part(number * size, size), 0
            if products[product] < 0 and row[pairs[middle]] == pairs[middle + 1]:
                while place < len(pairs) and row[pairs[place]] in (0, pairs[place + 1]):
                    place += 2
                products[product] = number if place == len(pairs) else -1


def map_table(clauses: ClauseSet, numbering: Numbering) -> MapTable:
    images = _rows(clauses, numbering)
    products = np.empty((len(images), len(images)), np.int32)
    _multiply(_Work(), span(images, np.int32), len(images), span(products, np.int32))
    products[0] = products[:, 0] = np.arange(len(images))
    return MapTable(images, products)


def tabled_ranges(clauses: ClauseSet, table: MapTable, closed: Bools) -> Ranges:
    """Every row is tried on every clause. A variable that came after the table has no image."""
    sets, symmetric = np.zeros(len(clauses), np.int64), closed.copy()
    literals = clauses.literals * (clauses.literals < table.images.shape[1])
    firsts = np.append(literals, 0)[clauses.offsets[:-1]]
    for number, row in itertools.islice(enumerate(table.images), 1, None):
        chosen = np.flatnonzero(row[firsts])
        some, offsets = select(literals, clauses.offsets, chosen)
        found = clauses.find(row[some], offsets, clauses.bounds[chosen], clauses.ranks_of(chosen))
        sets[chosen] |= (found != MISSING).astype(np.int64) << number
        symmetric[chosen] &= (found == MISSING) | closed[found]
    return Ranges(np.zeros(len(clauses), np.int32), sets, symmetric)


def ranges_in(clauses: ClauseSet, numbering: Numbering, closed: Bools) -> Ranges:
    if numbering.table is not None:
        return tabled_ranges(clauses, numbering.table, closed)
    if numbering.grid is not None:
        return grid_ranges(clauses, numbering, closed)
    return read_ranges(clauses, numbering.steps(), numbering.scales, closed)
