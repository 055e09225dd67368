"""Find a formula's symmetries as the automorphisms of a coloured graph."""

import itertools
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from lazysat.errors import (
    LazysatError,
    ShouldStop,
    import_extra,
    missing_extra,
    require_extra,
    stop_if,
)
from lazysat.groups import bliss
from lazysat.groups.elements import table_of
from lazysat.mappings.clause_set import ClauseSet
from lazysat.model.arrays import Ints, distinct, select
from lazysat.system.children import last_words, start_python
from lazysat.system.folders import temporary_folder
from lazysat.system.threads import in_thread

_TICK = 0.005
_FEW_EDGES = 4000  # so small a graph is done before anyone wants to stop it
_MOST_WORDS = 1 << 25  # of all tables together
_FIRST_SECONDS, _WORK_A_SECOND = 1.0, 200_000_000
_small_graphs = itertools.count()


def seconds_for(work: int) -> float:
    """What a search for the group may take that nobody asked for, after so much other work."""
    return _FIRST_SECONDS + work / _WORK_A_SECOND


def _graph(clauses: ClauseSet, chosen: Ints) -> tuple[Ints, Ints, Ints]:
    """The literals, which are the first nodes, the edges and the colours.

    A binary clause is an edge. A variable has a node, so that no such edge passes for a negation.
    Any other row is a node, coloured by its size and its bound. A literal that a constraint repeats
    or weighs more is joined to it through one more node, coloured by how much.
    """
    literals, offsets = select(clauses.literals, clauses.offsets, chosen)
    used = (2 * distinct(literals >> 1)[:, None] + np.arange(2)).ravel()
    nodes, sizes = np.searchsorted(used, literals), np.diff(offsets)
    kinds = sizes + (clauses.bounds[chosen].astype(np.int64) << 32)
    binary, own = np.repeat(kinds == 2, sizes), np.arange(len(used))
    first_clause, others = len(used) * 3 // 2, sizes[kinds != 2]
    rows = first_clause + np.repeat(np.arange(len(others)), others)
    members = np.stack([nodes[~binary], rows], 1)
    firsts = np.flatnonzero(np.diff(members, axis=0, prepend=-1).any(1))
    members, times = members[firsts], np.diff(firsts, append=len(members))
    if len(clauses.ranks):
        times += clauses.ranks_of(chosen)[~binary][firsts]
    between = first_clause + len(others) + np.arange(np.count_nonzero(times > 1))
    edges = [
        np.stack([own, len(used) + own // 2], 1),
        nodes[binary].reshape(-1, 2),
        members[times == 1],
        np.stack([members[times > 1].ravel(), np.repeat(between, 2)], 1),
    ]
    classes = np.append(2 * kinds[kinds != 2], 2 * times[times > 1] + 1)
    ranks = np.unique(classes, return_inverse=True)[1]
    colours = np.concatenate([np.repeat([0, 1], [len(used), len(used) // 2]), 2 + ranks])
    return used, np.concatenate(edges), colours


def _run_bliss(folder: Path, kept: int, should_stop: ShouldStop) -> None:
    child = start_python([bliss.__file__, str(folder), str(kept)], folder / "errors")
    try:
        while child.poll() is None:
            stop_if(should_stop)
            time.sleep(_TICK)
    finally:
        child.kill()
        child.wait()
    if child.returncode == bliss.NO_IGRAPH:
        raise missing_extra("igraph", "symmetry")
    if child.returncode:
        last = last_words(folder / "errors")
        raise LazysatError(f"igraph failed, with exit status {child.returncode}: {last}")


def all_automorphisms(clauses: ClauseSet, chosen: Ints, should_stop: ShouldStop) -> Iterator[Ints]:
    """Elements that generate the whole group of the chosen clauses."""
    require_extra("igraph", "symmetry")
    used, edges, colours = _graph(clauses, distinct(clauses.find_images(chosen)))
    if not len(used):
        return
    graph = edges.astype(np.int32).tobytes(), colours.astype(np.int32).tobytes()
    # Loading igraph here takes longer than one process, so it waits for a second small graph.
    if len(edges) <= _FEW_EDGES and next(_small_graphs):
        import_extra("igraph", "symmetry")
        # In the main thread, igraph mishandles Ctrl-C.
        data = in_thread(bliss.permutations, *graph, len(used)).result()
    else:
        with temporary_folder() as folder:
            (folder / "edges").write_bytes(graph[0])
            (folder / "colours").write_bytes(graph[1])
            _run_bliss(folder, len(used), should_stop)
            data = (folder / "permutations").read_bytes()
    pairs = used[np.frombuffer(data, np.int32).reshape(-1, 2)].astype(np.int32)
    ends = np.flatnonzero(pairs[:, 0] & 1)  # see `bliss.permutations`
    yield from (pairs[start + 1 : end] for start, end in itertools.pairwise([-1, *ends]))


def find_automorphisms(
    clauses: ClauseSet, chosen: Ints, size: int, should_stop: ShouldStop = lambda: False
) -> list[Ints]:
    """Tables of this size, as many as memory allows. So they may generate a part of the group."""
    found = itertools.islice(all_automorphisms(clauses, chosen, should_stop), _MOST_WORDS // size)
    return [table_of(element, size) for element in found]
