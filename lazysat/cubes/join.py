"""Renumber a worker's log records and lemmas for the joint log."""

from lazysat.jit import Int32, Span, Struct, Vec, entry
from lazysat.model.log_format import (
    BORROWED,
    DERIVED,
    IMAGE,
    LEMMA_HEAD,
    NUMBERED_IMAGE,
    RECORD_HEAD,
)


class Names(Struct):
    ids: Vec[Int32]  # the joint id of each of one worker's records, from its record 1


@entry
def renumber_log(names: Names, log: Span[Int32], last_id: int) -> int:
    """These records follow the joint log's record `last_id`. Gives its new last id."""
    start = 0
    while start < len(log):
        last_id += 1
        names.ids.push(last_id)
        kind, first_pair = log[start], start + RECORD_HEAD + log[start + 2]
        own_pairs = log[start + 3] if kind == DERIVED else 2 * (kind == IMAGE)
        for place in range(first_pair, first_pair + 2 * own_pairs, 2):
            if log[place] > 0:
                log[place] = names.ids[log[place] - 1]
        log[start] = DERIVED if kind == BORROWED else kind
        start = first_pair + 2 * log[start + 3]
    return last_id


@entry
def renumber_lemmas(names: Names, lemmas: Span[int]) -> None:
    start = 0
    while start < len(lemmas):
        own = lemmas[start + 1]  # without a log it only numbers a generator, for its own solver
        lemmas[start + 1] = names.ids[own - 1] if 0 < own <= len(names.ids) else 0
        start += LEMMA_HEAD + lemmas[start + 2]


@entry
def cite_elements(log: Span[Int32], first_element: int) -> None:
    """Bring a release's images up to date, given the id of the group's first element."""
    start = 0
    while start < len(log):
        first_pair = start + RECORD_HEAD + log[start + 2]
        if log[start] == NUMBERED_IMAGE:
            log[start] = IMAGE
            log[first_pair + 2] += first_element
        start = first_pair + 2 * log[start + 3]
