"""VMTF: the variables in a list, the last bumped in front. The focused mode branches by it.

Variable 0 closes the ring. Every variable in front of `cursor` is assigned.
"""

from lazysat.engine.store.state import Queue
from lazysat.jit import kernel


@kernel
def move_to_front(queue: Queue, variable: int) -> None:
    links, link = queue.links, queue.links[variable]
    if link.stamp:
        links[link.older].newer, links[link.newer].older = link.newer, link.older
    link.older, link.newer = links[0].older, 0
    links[link.older].newer = links[0].older = variable
    queue.stamp += 1
    link.stamp = queue.stamp


@kernel
def note_free(queue: Queue, variable: int) -> None:
    if queue.links[variable].stamp > queue.links[queue.cursor].stamp:
        queue.cursor = variable


@kernel
def rewind(queue: Queue) -> None:
    queue.cursor = queue.links[0].older
