"""The head of an SLRAT proof: its version, its permutations, and what else it claims."""

import itertools
import re
from collections.abc import Iterator

import attrs
import numpy as np

from lazysat.checker.reading import Array
from lazysat.model.limits import MAX_VARIABLES

_LINE = re.compile(rb"[^\r\n]*(\r\n|\r|\n|$)")
_INTEGERS = re.compile(rb"(?:[-+]?[0-9]{1,18}+(?:\s++|$))*+")
_KINDS = {2: b"r v o b s g x m".split(), 3: b"r v o b s g x m q t w".split()}  # of line, by version


class BadHeaderError(Exception):
    """Its arguments are the line and the cause."""


@attrs.define
class ProofHead:
    version: int = 0  # in LRAT
    lines: int = 0
    permutations: list[Array] = attrs.Factory(list)
    claims: list[tuple[int, bytes, Array]] = attrs.Factory(list)  # line, kind and numbers

    def each(self, kind: bytes) -> Iterator[tuple[int, list[int]]]:
        """The line and the numbers of each claim of this kind."""
        return ((line, numbers.tolist()) for line, own, numbers in self.claims if own == kind)


def _numbers(text: bytes, line: int) -> Array:
    if not _INTEGERS.fullmatch(text):
        raise BadHeaderError(line, "a line of the head holds integers only")
    return np.fromstring(text, np.int64, sep=" ") if text else np.empty(0, np.int64)


def permutation_in(values: Array, line: int, start: str) -> Array:
    """Rows of a variable and its image, sorted. The first value is not part of them."""
    if len(values) < 2 or len(values) % 2 or values[-1]:
        raise BadHeaderError(line, f"expected '{start} VARIABLE IMAGE ... 0'")
    pairs = values[1:-1].reshape(-1, 2)
    pairs = pairs[np.argsort(pairs[:, 0])]
    distinct = (np.diff(pairs[:, 0], prepend=0) > 0).all() and (pairs[:, 0] <= MAX_VARIABLES).all()
    if not distinct or not np.array_equal(pairs[:, 0], np.sort(np.abs(pairs[:, 1]))):
        raise BadHeaderError(line, "this permutation is none: it must be one to one")
    return pairs


def read_header(pieces: Iterator[bytes]) -> tuple[ProofHead, Iterator[bytes]]:
    """From pieces of whole lines. Gives the rest of them too."""
    head = ProofHead()
    for piece in pieces:
        at = 0
        while at < len(piece):
            text, line = _LINE.match(piece, at)[0], head.lines + 1  # type: ignore[index]
            kind, words = [*text.lower().strip().split(maxsplit=1), b"", b""][:2]
            if kind == b"slrat" and not head.version:
                if words not in (b"1", b"2", b"3"):
                    raise BadHeaderError(line, "this lazysat reads SLRAT of version 1, 2 or 3")
                head.version = int(words)
            elif kind == b"p" and head.version:
                values, number = _numbers(words, line), len(head.permutations) + 1
                if values[:1].tolist() != [number]:
                    raise BadHeaderError(line, f"expected 'p {number} VARIABLE IMAGE ... 0'")
                head.permutations.append(permutation_in(values, line, f"p {number}"))
            elif kind in _KINDS.get(head.version, ()):
                head.claims.append((line, kind, _numbers(words, line)))
            elif kind and not kind.startswith(b"c"):
                return head, itertools.chain([piece[at:]], pieces)
            at, head.lines = at + len(text), line
    return head, pieces
