"""A DRAT or LRAT proof that a counter's clauses can give is not lost to the group behind it."""

import contextlib
import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING

import attrs

from lazysat.errors import LongProofError
from lazysat.model.formula import Formula
from lazysat.proof.wanted import Progress, Wanted

if TYPE_CHECKING:
    from lazysat.session.session import Session


def or_without_group(
    chunks: Iterator[bytes],
    main: "Session",
    whole: Formula,
    wanted: Wanted,
    progress: Progress | None,
) -> Iterator[bytes]:
    """A side's proof or, if that is too long, the proof of a new search without the group."""
    with contextlib.suppress(LongProofError):  # it is raised before the first chunk
        yield from chunks
        return
    note = "under the group a plain proof is too long, so this solves again without; slrat is short"
    logging.getLogger("lazysat").warning(note)

    def tell() -> bool:
        if progress is not None:
            progress("solving again, for a plain proof")  # it raises to stop
        return False

    options = attrs.evolve(main.options, symmetry="none", non_symmetric=None)
    with contextlib.closing(type(main)(options, (main.log and main.log.folder) or True)) as again:
        again.loader.has_sides = False
        again.inputs.add(whole)
        answer = again.solve(main.core(), tell, again.budget)
        assert answer is False
        yield from again.proof(wanted.format, binary=wanted.binary, progress=progress)
