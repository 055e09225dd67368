"""Classes of models against published counts.

The peer is PySAT's CaDiCaL with lex-leader clauses for all swaps, and igraph's canonical form of
each graph that is left. It knows that the models are graphs; lazysat has to find the group.
"""

import itertools
import time

import igraph
from pysat.solvers import Solver as Peer

import lazysat
from experiments.common import markdown, timed
from experiments.runs import Runs
from experiments.written_formulas import formula_of, with_lex_leader
from lazysat import Formula

LIMIT = 10
GRAPHS = [  # the formula, its nodes, and the count from OEIS A006787, A006785, McKay's Ramsey data
    ("girth-10-5-0", 10, 869),
    ("turan-9-3-0", 9, 1897),
    ("ramsey-3-5-11", 11, 105),
    ("ramsey-3-6-17", 17, 7),
    ("girth-11-5-16", 11, 3),
]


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


def table(runs: Runs) -> str:
    def row(name: str, nodes: int, known: int) -> list:
        made = timed(ours, formula_of(name)), timed(by_peer, name, nodes)
        assert all(count in (known, None) for _, count in made), (name, made)
        return [name, known, *(f"over {LIMIT}" if count is None else s for s, count in made)]

    ours(formula_of("turan-4-3-0"))  # so that loading the solver is not timed
    rows = runs.once("classes", lambda: [row(*graphs) for graphs in GRAPHS])
    return markdown(["", "classes", "lazysat", "PySAT and igraph"], rows)
