"""Find a formula's symmetries as automorphisms of its coloured incidence graph, with igraph."""

import numpy as np

from lazysat.errors import import_extra
from lazysat.model.declarations import Symmetry
from lazysat.model.formula import Formula


def find_automorphisms(formula: Formula) -> list[Symmetry]:
    igraph = import_extra("igraph", "symmetry")
    clauses = sorted({tuple(sorted(set(clause))) for clause in formula})
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    literals = [sign * variable for variable in variables for sign in (1, -1)]
    node_of = {literal: node for node, literal in enumerate(literals)}
    # A binary clause gets a node too: as a bare edge it could be taken for a negation.
    edges = [(node, node + 1) for node in range(0, len(literals), 2)]
    for node, clause in enumerate(clauses, len(literals)):
        edges += [(node, node_of[literal]) for literal in clause]
    colours = [0] * len(literals) + [1 + len(clause) for clause in clauses]
    graph = igraph.Graph(n=len(colours), edges=edges)
    symmetries = []
    for permutation in graph.automorphism_group(color=colours) if colours else []:
        targets = np.take(literals, permutation[: len(literals) : 2]).tolist()
        symmetries.append(Symmetry.from_images(dict(zip(variables, targets, strict=True))))
    return symmetries
