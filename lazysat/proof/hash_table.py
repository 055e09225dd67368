"""The expansion's hash table, from keys to the proof's numbers."""

from lazysat.native import kernel
from lazysat.proof.records import Expansion


@kernel
def _slot(e: Expansion, key: int) -> int:
    mask = len(e.ids) - 1
    slot = key & mask
    while e.ids[slot] and e.keys[slot] != key:
        slot = slot + 1 & mask
    return slot


@kernel
def _double_table(e: Expansion) -> None:
    size = len(e.ids)
    grown = max(2 * size, 16)
    e.keys.resize(grown + size)  # the old entries wait behind the new table
    e.ids.resize(grown + size)
    old_keys, old_ids = e.keys.part(grown, size), e.ids.part(grown, size)
    for slot in range(size):
        old_keys[slot], old_ids[slot], e.ids[slot] = e.keys[slot], e.ids[slot], 0
    e.keys.truncate(grown)
    e.ids.truncate(grown)
    for old in range(size):
        if old_ids[old]:
            slot = _slot(e, old_keys[old])
            e.keys[slot], e.ids[slot] = old_keys[old], old_ids[old]


@kernel
def remember(e: Expansion, key: int, clause_id: int) -> None:
    if 2 * e.filled >= len(e.ids):
        _double_table(e)
    slot = _slot(e, key)
    if not e.ids[slot]:
        e.keys[slot], e.ids[slot] = key, clause_id
        e.filled += 1


@kernel
def recall(e: Expansion, key: int) -> int:
    """0 if the key is new."""
    return e.ids[_slot(e, key)] if len(e.ids) else 0
