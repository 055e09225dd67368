"""Find a large clique quickly. A node's neighbours are the bits of an integer."""

_MOST_STEPS = 150_000


def large_clique(neighbours: list[int], enough: int) -> list[int]:
    """Grow one greedily from each node in turn, the best connected first."""
    neighbours = [others & ~(1 << node) for node, others in enumerate(neighbours)]  # no loops
    best, steps = list[int](), 0
    for start in sorted(range(len(neighbours)), key=lambda node: -neighbours[node].bit_count()):
        clique, open_ = [start], neighbours[start]
        while open_ and len(clique) + open_.bit_count() > len(best):
            nodes, rest = [], open_
            while rest:
                nodes.append((rest & -rest).bit_length() - 1)
                rest &= rest - 1
            clique.append(max(nodes, key=lambda node: (neighbours[node] & open_).bit_count()))
            open_, steps = open_ & neighbours[clique[-1]], steps + len(nodes)
        best = max(best, clique, key=len)
        if len(best) >= enough or steps > _MOST_STEPS:
            break
    return best
