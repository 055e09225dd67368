"""Find a graph's automorphisms with igraph. This needs nothing of lazysat.

It is a program too, since only the end of its process can stop igraph. In a folder it then reads
`edges` and `colours`, and writes `permutations`. All hold 32-bit numbers.
"""

import array
import importlib
import itertools
import sys
from operator import ne
from pathlib import Path

NO_IGRAPH = 3


def permutations(edges: bytes, colours: bytes, kept: int) -> bytes:
    """Generators: each even one of so many first nodes that moves, with its image, and then 1 1."""
    ends, nodes = array.array("i", edges), list(array.array("i", colours))
    pairs = list(zip(ends[::2], ends[1::2], strict=True))
    graph = importlib.import_module("igraph").Graph(n=len(nodes), edges=pairs)
    found = graph.automorphism_group(sh="fsm", color=nodes)
    words = array.array("i")
    for images in found:
        for node in itertools.compress(range(0, kept, 2), map(ne, images[::2], range(0, kept, 2))):
            words.extend((node, images[node]))
        words.extend((1, 1))
    return words.tobytes()


if __name__ == "__main__":
    for name in ("matplotlib", "numpy"):  # igraph would load them, slowly and for nothing
        sys.modules[name] = None  # type: ignore[assignment]
    edges, colours = (Path(sys.argv[1], name).read_bytes() for name in ("edges", "colours"))
    try:
        found = permutations(edges, colours, int(sys.argv[2]))
        Path(sys.argv[1], "permutations").write_bytes(found)
    except ImportError:
        sys.exit(NO_IGRAPH)
