"""Check a model against the users' clauses. This reads nothing of the search.

Each clause rests on one literal that was true in the last model, so only those are looked at whose
literal has changed. An enumeration thus does not read all its blocking clauses for each model.
"""

from lazysat.engine.store.team import Record
from lazysat.jit import Int32, Span, entry, kernel
from lazysat.jit.algorithms import code_of


@kernel
def note_words(record: Record, words: Span[Int32]) -> None:
    start = len(record.words)
    record.words.resize(start + len(words))
    record.words.part(start, len(words)).copy_from(words)


note_clauses = entry(note_words)


@kernel
def _rest(record: Record, start: int, model: Span[Int32]) -> bool:
    """Put the clause on its first true literal, if it has one."""
    at = start
    while record.words[at] and model[abs(record.words[at]) - 1] != record.words[at]:
        at += 1
    true = record.words[at]
    if true:
        record.resting[code_of(true)].push(start)
    return true != 0


@kernel
def satisfies(record: Record, model: Span[Int32]) -> bool:
    """`model` has the true literal of each variable from 1."""
    record.resting.resize(max(2 * len(model) + 2, len(record.resting)))
    for literal in model:
        moving = record.resting[code_of(-literal)]
        while len(moving):
            if not _rest(record, moving[len(moving) - 1], model):
                return False
            moving.pop()
    while record.checked < len(record.words):
        if not _rest(record, record.checked, model):
            return False
        while record.words[record.checked]:
            record.checked += 1
        record.checked += 1
    return True
