"""Give learned clauses to other solvers of the same formula, and take theirs."""

from lazysat.engine.generators.derive import begin, cite, write
from lazysat.engine.generators.make import keep
from lazysat.engine.generators.reason import clause_of, range_of
from lazysat.engine.generators.root import refute
from lazysat.engine.generators.watch import attach
from lazysat.engine.ranges import own_index
from lazysat.engine.store.arena import Origin, Tier, header, header_of, is_copy, is_written_out
from lazysat.engine.store.reasons import reason_for, record_of
from lazysat.engine.store.state import State
from lazysat.engine.store.trail import level_of, reason_of
from lazysat.engine.weighted.lemmas import pin_lemma
from lazysat.jit import Span, entry, kernel
from lazysat.model.log_format import BORROWED, LEMMA_HEAD

LEARNED, OF_CUBES, OF_WINDOWS = range(3)


@kernel
def _offer(s: State, record: int, longest: int) -> None:
    head, out = header(s, record), s.scratch
    index = 0 if is_written_out(head) else head.cursor
    if head.tier and head.size <= longest and index >= 0 and not (head.shared or is_copy(head)):
        head.shared = True
        out.push(range_of(s, reason_for(record, index)), head.id, head.size)
        for literal in clause_of(s, reason_for(record, index)):
            out.push(literal)


@entry
def export_lemmas(s: State, longest: int, level: int) -> None:
    """Write to `scratch` the new short ones, and the reasons up to this level."""
    s.scratch.clear()
    for literal in s.trail.literals:
        if reason_of(s, literal) and level_of(s, literal) <= level:
            _offer(s, record_of(reason_of(s, literal)), len(s.trail.values))
    for record in s.store.learned:
        if not header(s, record).garbage:
            _offer(s, record, longest)
    for generator in s.generators.all:
        _offer(s, generator, longest)


@kernel
def _keep_borrowed(s: State, log_id: int, pinned: bool) -> None:
    first = len(s.generators.all)
    reason = keep(s, log_id, len(s.derivation.literals), Origin.CONFLICT, pinned)
    header_of(s, reason).shared = True
    if pinned:
        header_of(s, reason).tier = Tier.PINNED
        for generator in s.generators.all.part(first, len(s.generators.all) - first):
            header(s, generator).tier = Tier.PINNED
    if attach(s, reason):
        refute(s, reason)


@entry
def import_lemmas(s: State, lemmas: Span[int], kind: int) -> None:
    """Call at the root. All but the learned are generators however long, and stay for good."""
    at, clause = 0, s.derivation.literals
    while at < len(lemmas) and not s.refuted:
        range_, size = lemmas[at], lemmas[at + 2]
        clause.clear()
        for literal in lemmas.part(at + LEMMA_HEAD, size):
            clause.push(literal)
        begin(s, range_)
        cite(s, lemmas[at + 1], own_index(s.mapping, range_))
        log_id = write(s, BORROWED, clause.span(), range_)
        if kind == OF_WINDOWS:
            pin_lemma(s, log_id)
        else:
            _keep_borrowed(s, log_id, kind == OF_CUBES)
        at += LEMMA_HEAD + size
