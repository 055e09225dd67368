"""Static symmetry breaking: choose one order of the literals, and the elements to break under it.

Any choice is sound, as long as each element maps the whole formula onto itself.
"""

import itertools
from collections.abc import Iterable

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lazysat.errors import ShouldStop, stop_if
from lazysat.groups.automorphisms import find_automorphisms
from lazysat.groups.choose import first_group
from lazysat.groups.decompose import Decomposition, decompose
from lazysat.groups.elements import conjugacy_class, element_of, key_of, pairs_of, table_of
from lazysat.groups.fixing import fix_literals
from lazysat.groups.group import Closure, Group, verify
from lazysat.groups.matrices import column_swaps
from lazysat.groups.stabilisers import stabiliser, transversal
from lazysat.mappings.clause_set import ClauseSet, clause_set
from lazysat.mappings.numbering import Numbering
from lazysat.model.arrays import Ints, distinct
from lazysat.model.formula import Formula, all_literals
from lazysat.model.lex_leader import Breaking
from lazysat.options import Options

_LONGEST_PREFIX = 50  # pairs compared for one element; later ones prune next to nothing
_MOST_PAIRS = 12_000
_MOST_ELEMENTS = 300
_MOST_WORDS = 20_000_000  # of one transversal


def _pairs(element: Ints, order: Ints, places: Ints, most: int) -> Ints:
    """The second half of a swap compares equal, and is left out."""
    moved = element[np.argsort(places[element[:, 0] >> 1])]
    own = order[places[moved[:, 0] >> 1]]
    images = moved[:, 1] ^ own & 1
    rows = np.searchsorted(places[own >> 1], places[images >> 1])
    is_repeat = (rows < np.arange(len(own))) & (images[rows] ^ own[rows] ^ images == own)
    pairs = np.stack([own, images], 1)[~is_repeat][:most]
    never_equal = np.flatnonzero(pairs[:, 0] == pairs[:, 1] ^ 1)
    return pairs[: never_equal.min(initial=most) + 1]


def _without_triples(parts: Decomposition, tables: list[Ints]) -> Decomposition:
    """Any three nodes of a graph make a matrix. Its swaps' conjugates swap all the other nodes."""
    triples = [matrix for matrix in parts.matrices if matrix.shape[1] == 3]
    variables = np.concatenate([np.empty(0, int), *(matrix.ravel() >> 1 for matrix in triples)])
    is_shared = np.bincount(variables) > 1
    loose = [matrix for matrix in triples if is_shared[matrix >> 1].any()]
    swaps: dict[bytes, Ints] = {}
    for swap in (next(column_swaps(matrix)) for matrix in loose):
        if key_of(swap) not in swaps:
            found = itertools.islice(conjugacy_class(swap, np.stack(tables)), _MOST_ELEMENTS)
            swaps |= {key_of(element): element for element in found}
    kept = [matrix for matrix in parts.matrices if not any(matrix is other for other in loose)]
    return attrs.evolve(parts, matrices=kept, others=[*swaps.values(), *parts.others])


def _listed(parts: Decomposition) -> Iterable[Ints]:
    """Swaps of neighbours come first."""
    in_turn = itertools.chain(*itertools.zip_longest(*map(column_swaps, parts.matrices)))
    near = [swap for matrix in parts.matrices for swap in column_swaps(matrix, 1)]
    return itertools.chain(parts.flips, near, parts.others, (s for s in in_turn if s is not None))


def _breaking(
    literals: Ints, elements: Iterable[tuple[Ints, int]], numbering: Numbering, variables: int
) -> Breaking:
    """Each variable has the place of its first literal. An element comes with its most pairs."""
    order = literals[np.sort(np.unique(literals >> 1, return_index=True)[1])]
    places = np.zeros(numbering.size + 1, np.int64)
    places[order >> 1] = np.arange(len(order))
    permutations, pairs, seen, left = [], [], set[bytes](), _MOST_PAIRS
    for element, most in elements:
        is_wanted = len(element) and (left > 0 or most < _LONGEST_PREFIX)
        if is_wanted and (key := key_of(element)) not in seen:
            seen.add(key)
            permutations.append(numbering.outer(element))
            pairs.append(numbering.outer(_pairs(element, order, places, most)))
            left -= len(pairs[-1])
    return Breaking(numbering.outer(order), permutations, pairs, variables)


def _cuts(tables: list[Ints], literals: Ints, should_stop: ShouldStop) -> Iterable[Ints]:
    """Elements that take each literal in turn around its orbit, and fix the earlier ones."""
    rng, words = np.random.default_rng(0), 0
    for literal in literals.tolist():
        if not tables or (words := words + len(tables[0]) ** 2 // 2) > _MOST_WORDS:
            return
        stop_if(should_stop)
        cosets = transversal(tables, literal)
        yield from map(element_of, cosets.values())
        tables = stabiliser(tables, literal, cosets, rng)


def break_group(
    clauses: ClauseSet,
    group: Group,
    numbering: Numbering,
    variables: int,
    should_stop: ShouldStop,
    detections: int = 0,
    first: ArrayLike = (),
) -> Breaking:
    """The order begins with the literals that can be fixed, and goes on row by row.

    The variables of the positive literals `first` come before all others.
    """

    def in_order(literals: Ints) -> Ints:
        return literals[np.argsort(~np.isin(literals & ~1, first), kind="stable")]

    tables = group.permutations
    counts = np.bincount(clauses.literals, minlength=2 * numbering.size + 2).reshape(-1, 2)
    moved = distinct(pairs_of(map(element_of, tables))[:, 0] >> 1).astype(np.int64)
    if not group.is_large:
        busiest = 2 * moved[np.argsort(-counts[moved].sum(1), kind="stable")]
        each = ((element_of(table), _LONGEST_PREFIX) for table in group.listed)
        return _breaking(in_order(busiest), each, numbering, variables)
    parts = _without_triples(group.parts or decompose(tables, _MOST_ELEMENTS, should_stop), tables)
    chain, rest = fix_literals(clauses, tables, should_stop, detections), parts
    if chain.base and chain.generators:
        rest = decompose(chain.generators, _MOST_ELEMENTS, should_stop)
        rest = _without_triples(rest, chain.generators)
    widest = sorted(rest.matrices, key=lambda matrix: -matrix.size)
    pivots = 2 * np.array(rest.pivots, np.int64)
    in_rows = np.concatenate([pivots, *(matrix.ravel() for matrix in widest), 2 * moved]) & ~1
    sizes = np.diff(clauses.offsets)
    demand = np.bincount(clauses.literals, np.repeat(np.exp2(-sizes), sizes), counts.size)
    in_rows |= demand[in_rows + 1] >= demand[in_rows]  # the sign in less demand is true first
    base = np.array(chain.base, np.int64)
    cuts = () if widest else _cuts(chain.generators, in_rows, should_stop)
    listed = itertools.chain(_listed(rest), _listed(parts) if rest is not parts else ())

    def after_base(element: Ints, length: int, more: int) -> tuple[Ints, int]:
        return element, int(np.isin(base[:length] & ~1, element[:, 0]).sum()) + more

    firsts = itertools.islice(listed, 2 * _MOST_ELEMENTS)
    elements = itertools.chain(
        (after_base(element, length, 0) for element, length in chain.cosets),
        (after_base(element, len(base), _LONGEST_PREFIX) for element in firsts),
        (after_base(element, len(base), 1) for element in cuts),
    )
    order = np.concatenate([base ^ 1, in_rows, 2 * np.flatnonzero(counts.any(1))])
    return attrs.evolve(_breaking(in_order(order), elements, numbering, variables), fixed=len(base))


def of_the_whole(clauses: ClauseSet, group: Group, should_stop: ShouldStop) -> Group:
    """A subgroup that keeps all these clauses, as the group may not. It fixes the units."""
    tables, parts = group.permutations, group.parts
    sizes, rng = np.diff(clauses.offsets), np.random.default_rng(0)
    size, whole = len(tables[0]), Closure(clauses)
    listed = itertools.islice(_listed(parts), _MOST_ELEMENTS) if parts else ()
    candidates = [table_of(element, size) for element in listed]
    for literal in clauses.literals[clauses.offsets[:-1][sizes == 1]].tolist():
        stop_if(should_stop)
        if tables and size * size <= 2 * _MOST_WORDS:
            tables = stabiliser(tables, literal, transversal(tables, literal), rng)
    for table in tables + candidates:
        stop_if(should_stop)
        whole.add([table], 1)
    return whole.group()


def asked_for(whole: Formula, options: Options, should_stop: ShouldStop) -> Breaking:
    """For the symmetries that the options lead to, where they hold for the whole formula."""
    mapping = whole.mapping if options.symmetry == "auto" else None
    numbering = Numbering(mapping, all_literals(whole), whole.variables)
    clauses, size = clause_set(whole, numbering), 2 * numbering.size + 2
    if options.symmetry == "detect":
        candidates = find_automorphisms(clauses, np.arange(len(clauses)), size, should_stop)
    else:
        candidates = first_group(whole, options, clauses, numbering, should_stop).permutations
    group = verify(clauses, candidates, 1, warn=options.symmetry != "auto")
    return break_group(clauses, group, numbering, whole.variables, should_stop)
