"""Small formulas that repeat, with holes and false declarations. Most have only a few models."""

from collections.abc import Callable
from typing import Any

from lazysat.errors import import_extra
from lazysat.model.declarations import Glide, Map, Scale, Symmetry
from lazysat.model.formula import Formula
from lazysat.options import check_keys
from lazysat.testing.oracle import Row, rows_of, truth_table

Pick = Callable[[int, int], int]  # a whole number between two; the least is the simplest
Images = dict[int, int]
KINDS = ("glide", "scale", "map", "symmetric", "count")
_LONGEST_ORBIT = 60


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
    stride, every = pick(1, 3 if kind == "glide" else 2), range(1, n + 1)
    if kind == "glide":
        return Glide(stride), [{v: max(v + step, 0) for v in every} for step in (stride, -stride)]
    return Scale(stride), [{v: v + f * stride * -(-v // stride) for v in every} for f in (1, 2, 4)]


def _permutations(pick: Pick, n: int) -> list[Images]:
    """The mirror, the swap of signs, or all permutations of the columns of a table."""
    every, choice = range(1, n + 1), pick(0, 3)
    if choice < 3:
        return [{v: n + 1 - v for v in every}, {v: -v for v in every}][choice % 2 : choice + 1]
    width = pick(3, 4)
    turns = [1, 0, *range(2, width)], [*range(1, width), 0]
    cells = range(n // width * width)
    fixed = {v: v for v in every}
    return [fixed | {i + 1: i - i % width + to[i % width] + 1 for i in cells} for to in turns]


def _orbit(literals: list[int], maps: list[Images], n: int) -> list[list[int]]:
    found = [sorted(literals)]
    for known, images in ((known, images) for known in found for images in maps):
        image = sorted(images.get(abs(x), 0) * (x // abs(x)) for x in known)
        is_within = all(0 < abs(x) <= n for x in image)
        if is_within and image not in found and len(found) < _LONGEST_ORBIT:
            found.append(image)
    return found


def formula_from(pick: Pick, kinds: tuple[str, ...] = KINDS, variables: int = 14) -> Formula:
    n = pick(min(6, variables), variables)
    chosen = [kinds[pick(0, len(kinds) - 1)] for _ in range(pick(1, 3))]
    declared = [_mapping(pick, kind, n) for kind in chosen if kind in KINDS[:3]]
    group = _permutations(pick, n) if "symmetric" in chosen else []
    maps = group + [images for _, own in declared for images in own]
    clauses, atmost, models = list[list[int]](), list[Row](), -1
    for _ in range(pick(1, 24)):
        is_counted = "count" in chosen and pick(0, 3) == 3
        literals = _signed(pick, n, pick(4, 7) if is_counted else pick(2, 4) + pick(0, 1))
        orbit = _orbit(literals, maps if pick(0, 7) < 7 else [], n)
        if len(orbit) > 1 and pick(0, 7) == 7:
            del orbit[pick(0, len(orbit) - 1)]
        bound = pick(1, len(literals) - 1) if is_counted else 0
        rows = [(row, bound) for row in orbit] if is_counted else rows_of(orbit)
        if (fewer := truth_table(rows, n, models)) or pick(0, 31) == 31:
            models = fewer
            atmost, clauses = (atmost + rows, clauses) if is_counted else (atmost, clauses + orbit)
    if pick(0, 7) == 7:  # and what does not hold
        declared.append(_mapping(pick, KINDS[pick(0, 2)], n))
        group = group + _permutations(pick, n)
    mapping: Any = [own for own, _ in declared]
    symmetries = map(Symmetry.from_images, group)
    return Formula.of(clauses, variables=n, mapping=mapping, symmetries=symmetries, atmost=atmost)


def formulas(*kinds: str, variables: int = 14) -> Any:
    """A hypothesis strategy of formulas with their declarations, of up to so many variables.

    Each mixes up to three of the kinds: glide, scale, map, symmetric and count.
    """
    check_keys(kinds, KINDS, "kind")
    check_keys([str(variables)], list(map(str, range(4, 19))), "number of variables")
    strategies = import_extra("hypothesis.strategies", "testing")

    def make(draw: Any) -> Formula:
        def pick(low: int, high: int) -> int:
            return draw(strategies.sampled_from(range(low, high + 1)))

        return formula_from(pick, kinds or KINDS, variables)

    return strategies.composite(make)()
