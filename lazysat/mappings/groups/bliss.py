"""A program that finds a graph's automorphisms with igraph, and needs nothing of lazysat.

It runs in a process of its own, since nothing else can stop igraph. In a folder it reads `edges`
and `colours`, and writes `permutations`, of as many first nodes as it is told. All are 32-bit.
"""

import array
import sys
from pathlib import Path


def main(folder: Path, kept: int) -> None:
    sys.modules["matplotlib"] = None  # type: ignore[assignment]  # igraph would load it, slowly
    igraph = __import__("igraph")
    ends, colours = (array.array("i", (folder / n).read_bytes()) for n in ("edges", "colours"))
    graph = igraph.Graph(n=len(colours), edges=list(zip(ends[::2], ends[1::2], strict=True)))
    with open(folder / "permutations", "wb") as file:
        for permutation in graph.automorphism_group(sh="fsm", color=list(colours)):
            array.array("i", permutation[:kept]).tofile(file)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
