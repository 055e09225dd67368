"""Classes of models against published counts, and the pace of plain enumeration.

The peer is PySAT's CaDiCaL with lex-leader clauses for all swaps, and igraph's canonical form of
each graph that is left. It knows that the models are graphs; lazysat has to find the group.
"""

import itertools
import time

import igraph
from pysat.solvers import Solver as Peer

import lazysat
from experiments.common import show, timed
from experiments.user_problems import one_of
from experiments.written_formulas import formula_of, with_lex_leader
from lazysat import Formula, Solver

LIMIT = 10
GRAPHS = [  # the formula, its nodes, and the count from OEIS A006787, A006785, McKay's Ramsey data
    ("girth-10-5-0", 10, 869),
    ("turan-9-3-0", 9, 1897),
    ("ramsey-3-5-11", 11, 105),
    ("ramsey-3-6-17", 17, 7),
    ("girth-11-5-16", 11, 3),
]


def queens(n: int) -> Formula:
    cells = {(r, c): r * n + c + 1 for r in range(n) for c in range(n)}
    lines = [
        [cells[pair[::way]] for pair in zip([i] * n, range(n), strict=True)]
        for i in range(n)
        for way in (1, -1)
    ]
    pairs = itertools.combinations(cells.items(), 2)
    diagonal = [[-x, -y] for (a, x), (b, y) in pairs if abs(a[0] - b[0]) == abs(a[1] - b[1])]
    return Formula.of([clause for line in lines for clause in one_of(line)] + diagonal)


def by_peer(name: str, nodes: int) -> int | None:
    edges, forms = list(itertools.combinations(range(nodes), 2)), set()
    end = time.perf_counter() + LIMIT
    clauses = with_lex_leader(formula_of(name, "seq"), "girth", nodes, 0)
    with Peer(name="cadical195", bootstrap_with=list(clauses)) as peer:
        while time.perf_counter() < end:
            peer.conf_budget(10_000)
            if (answer := peer.solve_limited()) is False:
                return len(forms)
            if answer:
                model = peer.get_model()[: len(edges)]
                graph = igraph.Graph(nodes, [e for e, x in zip(edges, model, strict=True) if x > 0])
                forms.add(
                    frozenset(graph.permute_vertices(graph.canonical_permutation()).get_edgelist())
                )
                peer.add_clause([-literal for literal in model])
    return None


def ours(formula: Formula) -> int | None:
    found = lazysat.enumerate(formula, up_to_symmetry=True, count=True, time_limit=LIMIT)
    return found.count if found.complete else None


def pace(count: int) -> float:
    models = Solver(formula_of("turan-9-3-0", "seq")).enum_models()
    return timed(lambda: sum(1 for _ in itertools.islice(models, count)))[0]


if __name__ == "__main__":
    ours(queens(4))  # so that compiling is not timed
    rows = []
    for name, nodes, known in [*GRAPHS, ("9 queens", 0, 46)]:
        runs = [timed(ours, formula_of(name) if nodes else queens(9))]
        runs += [timed(by_peer, name, nodes)] if nodes else []
        assert all(count in (known, None) for _, count in runs), (name, runs)
        cells = [f"over {LIMIT}" if count is None else seconds for seconds, count in runs]
        rows.append([name, known, *cells, ""][:4])
    show(["", "classes", "lazysat, s", "PySAT and igraph, s"], rows)
    show(["models", "seconds"], [[count, pace(count)] for count in (20_000, 200_000)])
