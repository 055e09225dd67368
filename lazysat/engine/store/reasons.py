"""A reason is one word: the pair (generator, index). An ordinary clause has index 0."""

from lazysat.jit import kernel

NO_REASON = 0


@kernel
def reason_for(record: int, index: int) -> int:
    return index << 32 | record


@kernel
def record_of(reason: int) -> int:
    return reason & 0xFFFFFFFF


@kernel
def index_of(reason: int) -> int:
    return reason >> 32
