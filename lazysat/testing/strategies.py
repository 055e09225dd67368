"""Small formulas that repeat, with holes and false declarations. Most have only a few models."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

from lazysat.errors import InputError, import_extra
from lazysat.model.declarations import Glide, Map, Scale, Symmetry
from lazysat.model.formula import Formula
from lazysat.options import check_keys
from lazysat.testing.oracle import Bounded, Oracle, rows_of

Pick = Callable[[int, int], int]  # a whole number between two; the least is the simplest
Images = dict[int, int]
KINDS = ("glide", "scale", "map", "symmetric", "count")
_FEWEST, _MOST = 4, 60  # variables


def _signed(pick: Pick, variables: int, count: int, *, signs: bool = True) -> list[int]:
    left = list(range(1, variables + 1))
    chosen = [left.pop(pick(0, len(left) - 1)) for _ in range(min(count, variables))]
    return [-v if signs and pick(0, 1) else v for v in chosen]


def _mapping(pick: Pick, kind: str, n: int) -> tuple[Any, list[Images]]:
    """A declaration, and the maps that it stands for."""
    if kind == "map":
        sources = _signed(pick, n, n - pick(1, n // 2), signs=False)
        images = dict(zip(sources, _signed(pick, n, len(sources)), strict=True))
        return Map(images), [images]
    stride, every = max(pick(-1, 3 if kind == "glide" else 2), 1), range(1, n + 1)
    if kind == "scale":
        scaled = [{v: v + f * stride * -(-v // stride) for v in every} for f in (1, 2, 4, 6)]
        return Scale(stride), scaled
    steps = [{v: max(v + step, 0) for v in every} for step in (stride, -stride)]
    if pick(0, 3) < 3:
        return Glide(stride), steps
    chains = [list(range(first, n, stride)) for first in _signed(pick, stride, stride, signs=False)]
    moves = [{v: w % n for v, w in step.items() if w < n} | {n: n} for step in steps]
    return Glide(chains=chains), moves  # the last variable stays put


def _small_group(pick: Pick, n: int) -> list[Images]:
    """Some of the mirror, the swap of signs, and a cycle of three variables."""
    every, choice, (a, b, c) = range(1, n + 1), pick(1, 7), _signed(pick, n, 3, signs=False)
    known = [{v: n + 1 - v for v in every}, {v: -v for v in every}, {a: b, b: c, c: a}]
    return [images for bit, images in enumerate(known) if choice >> bit & 1]


def turns(count: int) -> list[list[int]]:
    """Two permutations that generate all."""
    return [[1, 0, *range(2, count)], [*range(1, count), 0]]


def _large_group(pick: Pick, n: int) -> list[Images]:
    """A table's columns, some of its rows too, the nodes of a complete graph, or flips of signs."""
    choice, width = pick(0, 5), min(pick(3, 4) + (n > 18), n)
    cells, rows = range(n // width * width), min(n // width, 4)
    if choice == 5:
        return [{v: -v for v in _signed(pick, n, pick(2, 5), signs=False)} for _ in range(6)]
    if choice == 4:
        nodes = max(count for count in range(3, 7) if count * (count - 1) <= 2 * n)
        edges = list(map(set, itertools.combinations(range(nodes), 2)))
        return [
            {v: edges.index({to[node] for node in edge}) + 1 for v, edge in enumerate(edges, 1)}
            for to in turns(nodes)
        ]
    group = [{i + 1: i - i % width + to[i % width] + 1 for i in cells} for to in turns(width)]
    for to in turns(rows) if choice > 1 and rows > 1 else ():
        group.append({i + 1: to[i // width] * width + i % width + 1 for i in range(rows * width)})
    return group


def orbit(literals: list[int], maps: list[Images], n: int, most: int) -> list[list[int]]:
    """The images within 1..n, up to a bound. A variable that a map does not list has none."""
    found = [sorted(literals)]
    seen = {frozenset(literals)}
    for known in found:
        for images in maps if len(found) < most else ():
            image = frozenset([images.get(x, 0) if x > 0 else -images.get(-x, 0) for x in known])
            if image not in seen and 0 not in image and max(map(abs, image)) <= n:
                seen.add(image)
                found.append(sorted(image))
    return found


def _some_orbit(
    pick: Pick, n: int, kinds: Sequence[str], maps: list[Images], flaws: int, shortest: int
) -> list[Bounded]:
    """With so many flaws in 32, it has a hole, or is one row alone."""
    is_counted = "count" in kinds and pick(0, 3) == 3
    size = pick(4, 7) if is_counted else shortest + pick(0, 4) // 2
    literals = _signed(pick, max(n // pick(1, 3), min(n, 8)), size)  # near ones have long ranges
    if pick(1, 32) > 32 - flaws:
        literals, maps = literals[: len(literals) if is_counted else pick(1, 3)], []
    found = orbit(literals, maps, n, n * (n if "large" in kinds else 5))
    if len(found) > 1 and pick(1, 32) > 32 - flaws:
        del found[pick(0, len(found) - 1)]
    bound = pick(1, len(literals) - 2) if is_counted else 0
    return [(row, bound) for row in found] if is_counted else rows_of(found)


def formula_of(pick: Pick, n: int, kinds: Sequence[str], satisfiable: bool) -> Formula:
    """Orbits are added while a model is left, and then perhaps one that leaves none.

    The kinds are those of `formulas`, but a symmetric formula is "small" or "large".
    """
    declared = [_mapping(pick, kind, n) for kind in kinds if kind in KINDS[:3]]
    group = _small_group(pick, n) if "small" in kinds else []
    group += _large_group(pick, n) if "large" in kinds else []
    fixed, flaws = {v: v for v in range(1, n + 1)}, max(pick(-2, 4), 0)
    maps = [fixed | images for images in group] + [images for _, own in declared for images in own]
    oracle, last, misses = Oracle([], n), list[Bounded](), pick(1, 8)
    for _ in range(12 * n):
        is_full = len(oracle.rows) > n * n // 2
        if (is_full and (last or satisfiable)) or not misses:
            break
        rows = _some_orbit(pick, n, kinds, maps, flaws, 2 if is_full else pick(2 + (n > 14), 3))
        if (more := Oracle(rows, n, oracle)).model() is None:
            last, misses = rows, misses - 1
        else:
            oracle = more
    if pick(0, 7) == 7:  # and what does not hold
        declared = [*declared[:-1], _mapping(pick, "glide", n)]
        group += _small_group(pick, n)[:1]
    rows = oracle.rows + ([] if satisfiable else last or [([], -1)])
    return Formula.of(
        [[-x for x in row] for row, most in rows if most == len(row) - 1],
        variables=n,
        mapping=[own for own, _ in declared],  # type: ignore[arg-type]
        symmetries=map(Symmetry.from_images, group),
        atmost=[(row, most) for row, most in rows if most < len(row) - 1],
    )


def formula_from(pick: Pick, kinds: Sequence[str] = KINDS, variables: int = 14) -> Formula:
    n = pick(min(6, variables), variables)
    chosen = [kinds[pick(0, len(kinds) - 1)] for _ in range(max(pick(-1, 3), 1))]
    size = ("small", "large")[pick(0, 1)]
    chosen = [size if kind == "symmetric" else kind for kind in chosen]
    return formula_of(pick, n, chosen, satisfiable=pick(0, 3) < 3)


def formulas(*kinds: str, variables: int = 14) -> Any:
    """A hypothesis strategy of formulas with their declarations, of up to so many variables.

    Each mixes up to three of the kinds: glide, scale, map, symmetric and count.

    >>> from hypothesis import given, settings
    >>> @settings(deadline=None, max_examples=5, database=None)
    ... @given(formulas("glide", "count"))
    ... def test_sound(formula):
    ...     check_sound(formula)
    >>> test_sound()
    """
    check_keys(kinds, KINDS, "kind")
    if variables not in range(_FEWEST, _MOST + 1):
        raise InputError(f"variables must be from {_FEWEST} to {_MOST}, not {variables!r}")
    strategies = import_extra("hypothesis.strategies", "testing")

    def make(draw: Any) -> Formula:
        def pick(low: int, high: int) -> int:
            return draw(strategies.sampled_from(range(low, high + 1)))

        return formula_from(pick, kinds or KINDS, variables)

    return strategies.composite(make)()
