"""Does one of several copies of a part hold? Each copy has its own numbers and signs."""

import itertools
import random

from lazysat import Formula, Map


def miter(bits):
    """Clauses, their variables, and the literal that says that the two products differ."""
    fresh, clauses = itertools.count(1), []

    def gate(function, *inputs):
        output = next(fresh)
        for values in itertools.product((0, 1), repeat=len(inputs)):
            unless = [-x if value else x for x, value in zip(inputs, values, strict=True)]
            clauses.append([*unless, output if function(*values) else -output])
        return output

    def product(first, second):
        total = [zero] * (2 * bits)
        for shift, factor in enumerate(second):
            carry = zero
            for place, bit in enumerate(first, shift):
                three = total[place], gate(min, bit, factor), carry
                total[place] = gate(lambda *v: sum(v) % 2, *three)
                carry = gate(lambda *v: sum(v) > 1, *three)
            total[shift + bits] = carry
        return total

    zero = gate(lambda: 0)
    a, b = ([next(fresh) for _ in range(bits)] for _ in "ab")
    unequal = [gate(int.__xor__, *pair) for pair in zip(product(a, b), product(b, a), strict=True)]
    differ = next(fresh)
    return [*clauses, [-differ, *unequal]], differ


def encode(count, bits, seed=0):
    """The part says that a multiplier gives ab ≠ ba."""
    return scrambled(*miter(bits), count, random.Random(seed))


def random_parts(count, variables, seed):
    """The part is a random 3-SAT formula, a little past the threshold."""
    rng, last = random.Random(seed), variables + 1
    triples = (rng.sample(range(1, last), 3) for _ in range(int(4.5 * variables)))
    part = [[-last, *(rng.choice((v, -v)) for v in three)] for three in triples]
    return scrambled(part, last, count, rng)


def scrambled(part, last, count, rng):
    """The last variable says that the part holds."""
    names = [rng.choice((v, -v)) for v in rng.sample(range(1, count * last + 1), count * last)]
    copies = [names[start : start + last] for start in range(0, len(names), last)]
    clauses = [[copy[abs(x) - 1] * (x // abs(x)) for x in c] for copy in copies for c in part]
    maps = [
        Map({abs(x): y if x > 0 else -y for x, y in zip(one, other, strict=True)})
        for one, other in itertools.pairwise(copies)
    ]
    return Formula.of([*clauses, [copy[-1] for copy in copies]], mapping=maps)
