"""Close some maps under inverse and composition, up to a bound. Any such rows are sound."""

import heapq
import itertools
from collections.abc import Iterator

import numpy as np

from lazysat.jit import Int32, Span, Struct, Vec, entry, span
from lazysat.mappings.clause_set import MISSING, ClauseSet
from lazysat.mappings.input_ranges import Ranges
from lazysat.mappings.numbering import Numbering
from lazysat.model.declarations import Glide, Map, Scale, as_map, parts_of
from lazysat.model.formula import Bools, Ints, select
from lazysat.model.map_table import MOST_ROWS, MapTable

_FACTORS = (2, 3, 5, 7)  # of a scale; their products come by composition
_SAMPLE = 500
_MOST_WORDS = 400  # that are put into rows
_MOST_MISSES = 100  # words in a row that find none
_MOST_CELLS = 20_000_000  # of the table, and of the words that wait


def _listed(part: Glide | Scale | Map, variables: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The users' variables, and their images."""
    part = as_map(part, int(variables.max(initial=0)))
    if isinstance(part, Map):
        sources, targets = np.array(list(part.images().items()), np.int64).reshape(-1, 2).T
        yield sources, targets
    elif part.glides:
        yield variables, variables + part.stride
    else:
        positions = (variables + part.stride - 1) // part.stride
        yield from ((variables, variables + (f - 1) * part.stride * positions) for f in _FACTORS)


def _letters(numbering: Numbering) -> Iterator[Ints]:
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


def _join(row: Ints, word: Ints) -> bool:
    """Extend the row by the word, if they agree and the result is one to one."""
    is_new, is_taken = (row == 0) & (word > 0), np.zeros(len(row), bool)
    is_taken[row] = True
    if ((row != word) & (word > 0) & ~is_new).any() or is_taken[word[is_new]].any():
        return False
    row[is_new] = word[is_new]
    return True


def _rows(clauses: ClauseSet, numbering: Numbering) -> Ints:
    """The words that keep the most clauses come first. In a full table, a word may share a row."""
    letters, size = list(_letters(numbering)), 2 * numbering.size + 2
    most = min(MOST_ROWS, max(_MOST_CELLS // size, 3))
    chosen = np.arange(0, len(clauses), len(clauses) // _SAMPLE + 1)
    literals, offsets = select(clauses.literals, clauses.offsets, chosen)
    rows, count = np.zeros((most, size), np.int32), 1
    rows[0, 2:] = np.arange(2, size)
    words, seen = [rows[0]], {hash(rows[0].tobytes())}
    waiting: list[tuple[int, int, int, int]] = []  # each: its worth, its age, a word, a letter
    for number in range(min(_MOST_WORDS, _MOST_CELLS // size + 3)):
        for place, letter in enumerate(letters):
            if (key := hash((word := letter[words[-1]]).tobytes())) not in seen and word.any():
                seen.add(key)
                kept = clauses.find(word[literals], offsets, clauses.bounds[chosen]) != MISSING
                if kept.any() or not number:
                    heapq.heappush(waiting, (-int(kept.sum()), len(seen), len(words) - 1, place))
        for _ in range(min(len(waiting), _MOST_MISSES)):
            *_, before, place = heapq.heappop(waiting)
            word = letters[place][words[before]]
            witness = np.flatnonzero(word)[np.count_nonzero(word) // 2]
            alike = rows[:count][:, witness] == word[witness]
            if any(_join(rows[row], word) for row in np.flatnonzero(alike)):
                continue
            if count < most:
                rows[count], count = word, count + 1
                break
            if any(_join(rows[row], word) for row in np.flatnonzero(rows[:, witness] == 0)):
                break
        else:
            break
        words.append(word)
    return rows[:count]


class _Work(Struct):
    pairs: Vec[Int32]  # of a literal and its image under two rows in turn


@entry
def _multiply(work: _Work, images: Span[Int32], rows: int, products: Span[Int32]) -> None:
    size, pairs = len(images) // rows, work.pairs
    for product in range(rows * rows):
        first, second = (
            images.part(product // rows * size, size),
            images.part(product % rows * size, size),
        )
        pairs.clear()
        for literal in range(2, size, 2):
            if second[first[literal]]:
                pairs.push(literal)
                pairs.push(second[first[literal]])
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
        found = clauses.find(row[some], offsets, clauses.bounds[chosen])
        sets[chosen] |= (found != MISSING).astype(np.int64) << number
        symmetric[chosen] &= (found == MISSING) | closed[found]
    return Ranges(np.zeros(len(clauses), np.int32), sets, symmetric)
