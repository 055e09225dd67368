"""The head of an SLRAT proof: the permutations that it cites, and the mapping."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from lazysat.groups.elements import swap_of
from lazysat.groups.group import images_of
from lazysat.jit import span
from lazysat.mappings.numbering import Numbering, as_chains
from lazysat.model.arrays import Ints
from lazysat.model.log_format import ELEMENT, RECORD_HEAD
from lazysat.proof.encode_steps import Writer, encode_lines
from lazysat.proof.expand import id_of_clause
from lazysat.proof.premises import Numbered
from lazysat.proof.records import Expansion


def cited_elements(e: Expansion, words: Ints) -> Iterator[Ints]:
    for permutation, detail in e.declared.array.reshape(-1, 2).tolist():
        start = e.starts[permutation]
        kind, columns, size, _ = words[start : start + RECORD_HEAD]
        cells = words[start + RECORD_HEAD :][:size].reshape(-1, columns or 2)
        yield cells if kind == ELEMENT else swap_of(cells[:, 0], cells[:, detail])


def at_last_horizon(element: Ints, tables: list[Ints], stride: int) -> tuple[int, int] | None:
    """One of these symmetries, from 1, and the glide before it that together do as the element.

    Symmetries of different horizons leave nothing closed together. But the mirror of an earlier
    horizon is a glide to the end of the last one, and then its mirror.
    """
    end = 2 * -(-int(element.max() >> 1) // stride) * stride + 2
    images = np.arange(end)
    images[element[:, 0]] = element[:, 1]
    for number, table in enumerate(tables, 1):
        for distance in {0, len(table) - end}:
            own = table[2 + distance : end + distance : 2]
            if distance % (2 * stride) == 0 and np.array_equal(own, images[2::2]):
                return number, distance // (2 * stride)
    return None


def _line(kind: str, numbers: ArrayLike) -> str:
    writer = Writer()
    encode_lines(writer, span(np.r_[np.size(numbers) + 1, numbers, 0], np.int64), False)
    return f"{kind} {writer.text.array[:-1].tobytes().decode()}"


def _mapping(numbering: Numbering, outer: Ints, last: int) -> Iterator[str]:
    """A missing cell gets variables beyond the last."""
    if numbering.table is not None:
        for row in numbering.table.images[1:]:
            pairs = outer[np.stack([np.arange(0, len(row), 2), row[::2]], 1)]
            pairs = pairs[pairs.all(axis=1)]
            yield _line("m", (pairs * np.sign(pairs[:, :1])).ravel())
        return
    if (grid := numbering.grid) is not None:
        cells = outer[numbering.cells()]
        cells[cells == 0] = max(outer.max(), last) + 1 + np.arange(np.sum(cells == 0))
        yield _line("t" if grid.wrap else "q", [grid.columns])
        yield from (_line("g", layer.ravel()) for layer in np.moveaxis(cells, 2, 0))
        return
    listed = as_chains(np.flatnonzero(numbering.steps()), numbering.stride)
    for chain in np.split(outer[2 * listed], np.flatnonzero(listed == 0) + 1)[:-1]:
        yield _line("x" if numbering.scales else "g", chain[:-1])


def _boxes(numbered: Numbered, e: Expansion) -> Iterator[str]:
    for literals, constraint, width, height in numbered.boxes():
        e.clause.assign(literals)
        yield f"w {-constraint or id_of_clause(e)} {width} {height} 0"


def head_of(numbered: Numbered, elements: Iterable[Ints], e: Expansion, *, moves: bool) -> bytes:
    """It has the lowest version that suffices."""
    lines, numbering = list(numbered.header()), numbered.premises.numbering
    if moves:
        lines += _mapping(numbering, numbered.outer(), numbered.clauses.variables)
        lines += _boxes(numbered, e)
    version = 3 if moves and numbering.grid else 2 if lines or numbered.constraints else 1
    lines.insert(0, f"slrat {version}")
    for number, element in enumerate(elements, 1):
        lines.append(_line("p", [number, *itertools.chain(*images_of(element, numbering).items())]))
    return "\n".join([*lines, ""]).encode()
