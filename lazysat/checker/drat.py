"""Check a DRAT file with the help of hints, which are not trusted.

The hints come as an LRAT proof. Once that is verified, the file holds if it adds and deletes the
same clauses in the same order. Both sides are reduced to one stream of numbers, and hashed.
"""

import hashlib
import itertools
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np
from numba import int64

from lazysat.checker.lrat import Checker, Verdict, check_chunks
from lazysat.checker.reading import DELETION, Array, read_line
from lazysat.checker.steps import STORE, TALLY_TYPE, TEXT_BYTES
from lazysat.checker.store import place_of
from lazysat.errors import Progress
from lazysat.formats.source import whole_lines
from lazysat.jit.compiler import plain_entry
from lazysat.model.formula import Formula

_ADDED, _DELETED = ord("a"), ord("d")  # as binary DRAT marks them


def _restate(text: Array, store: Any, tally: Array, numbers: Array, out: Array) -> int:
    """Write the numbers that binary DRAT has for these verified lines. It deletes no unit."""
    ids, starts, _, literals, _ = store
    tally.position = size = 0
    while tally.position < len(text):
        count = read_line(text, tally, numbers)
        deletes = count > 1 and numbers[1] == DELETION
        for clause_id in numbers[2 : count - 1] if deletes else numbers[: min(count, 1)]:
            place = place_of(ids, tally.clauses, clause_id)
            if place < 0 or (deletes and starts[place + 1] - starts[place] < 2):
                continue
            if size + starts[place + 1] - starts[place] + 2 > len(out):
                return size
            out[size], size = _DELETED if deletes else _ADDED, size + 1
            for literal in literals[starts[place] : starts[place + 1]]:
                out[size], size = 2 * abs(literal) + (literal < 0), size + 1
            out[size], size = 0, size + 1
    return size


_restate = plain_entry(_restate, numba.int64(TEXT_BYTES, STORE, TALLY_TYPE, int64[::1], int64[::1]))


def _binary_numbers(chunks: Iterator[bytes]) -> Iterator[Array]:
    rest = b""
    for chunk in chunks:
        whole, zero, rest = (rest + chunk).rpartition(b"\0")
        data = np.frombuffer(whole + zero, np.uint8).astype(np.int64)
        starts = np.append(0, np.flatnonzero(data < 128) + 1)
        places = np.arange(len(data)) - np.repeat(starts[:-1], np.diff(starts))
        yield np.add.reduceat((data & 127) << 7 * places, starts[:-1])
    yield np.frombuffer(rest, np.uint8).astype(np.int64)


def _text_numbers(chunks: Iterator[bytes]) -> Iterator[Array]:
    """Each line gets its mark, as the literal that has that code."""
    for piece in whole_lines(chunks):
        marked = (b"\n" + piece[:-1]).replace(b"\n", b"\n-48 ").replace(b"\n-48 d", b"\n50")
        literals = np.array(marked.split(), np.int64)
        yield 2 * np.abs(literals) + (literals < 0)


def check_drat(
    formula: Formula, chunks: Iterator[bytes], with_hints: Iterator[bytes], progress: Progress
) -> Verdict:
    verified, written = hashlib.sha256(), hashlib.sha256()

    def restate(checker: Checker) -> None:
        text, store = np.frombuffer(checker.accepted, np.uint8), checker.clauses.store
        numbers = np.empty(len(text), np.int64)
        out = np.empty(2 * len(store[3]) + 4 * len(store[0]), np.int64)
        verified.update(out[: _restate(text, store, checker.tally.copy(), numbers, out)].data)

    if not (verdict := check_chunks(formula, with_hints, progress, restate)):
        return verdict
    first = next(chunks, b"")
    read = _binary_numbers if first[:1] == b"a" else _text_numbers
    try:
        for numbers in read(itertools.chain([first], chunks)):
            written.update(numbers.data)
    except (ValueError, OverflowError):
        return Verdict(False, "the file is no DRAT", verdict.steps)
    if verified.digest() != written.digest():
        return Verdict(False, "the file has other steps than were verified", verdict.steps)
    return verdict
