"""Gather what a refutation rests on, in whichever search found it, and have its proof written."""

import contextlib
import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING

import attrs

from lazysat.errors import LongProofError
from lazysat.model.formula import Formula
from lazysat.proof.premises import Premises
from lazysat.proof.wanted import Progress, Wanted, check_format
from lazysat.session.side import Side

if TYPE_CHECKING:
    from lazysat.session.session import Session


def _or_without_group(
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


def refutation(
    main: "Session",
    side: Side | None,
    format: str,
    binary: bool,
    progress: Progress | None,
    of: Formula | None,
) -> Iterator[bytes]:
    from lazysat.proof.write import proof_bytes

    loader = ((side and side.session) or main).loader
    check_format(format, main.options)
    if loader.log is None or not (goal := loader.engine.goal):
        return iter(())
    whole, first = main.inputs.whole() if of is None else of, loader.first
    wanted = Wanted(format, binary, main.options.proof_limit)
    premises = Premises(
        whole,
        loader.numbering,
        loader.counters.made,
        loader.counters.helpers,
        side.recovered if side else [],
        first.symmetric_constraints() if first else [],
        loader.broken,
        None if main.inputs.horizon is None else loader.tables * loader.repeats_all_symmetric,
    )
    chunks = proof_bytes(loader.log, goal, premises, wanted, progress)
    if side is None or format == "slrat":
        return chunks
    return _or_without_group(chunks, main, whole, wanted, progress)
