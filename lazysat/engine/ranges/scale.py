"""The range under a scale. It has a glide's word, in which `down` + 1 is the paper's gcd."""

from lazysat.engine.ranges.glide import down, pack, up
from lazysat.jit import kernel


@kernel
def _multiples(range_: int, divisor: int) -> int:
    """How many multiples of c / divisor the range allows, for a divisor of its own."""
    return (down(range_) + 1 + up(range_)) * divisor // (down(range_) + 1)


@kernel
def meet(first: int, second: int) -> int:
    divisor, rest = down(first) + 1, down(second) + 1
    while rest:
        divisor, rest = rest, divisor % rest
    count = min(_multiples(first, divisor), _multiples(second, divisor))
    return pack(divisor - 1, count - divisor, 0, first & second)
