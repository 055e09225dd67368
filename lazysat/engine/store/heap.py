"""VSIDS: the variables in a binary heap, by score."""

from lazysat.engine.store.state import Order
from lazysat.jit import kernel

_CEILING = 1e100


@kernel
def _place(order: Order, variable: int, place: int) -> None:
    order.heap[place] = variable
    order.places[variable] = place + 1


@kernel
def _rise(order: Order, variable: int, place: int) -> None:
    score = order.scores[variable]
    while place and order.scores[order.heap[place - 1 >> 1]] < score:
        _place(order, order.heap[place - 1 >> 1], place)
        place = place - 1 >> 1
    _place(order, variable, place)


@kernel
def insert(order: Order, variable: int) -> None:
    if not order.places[variable]:
        order.heap.push(variable)
        _rise(order, variable, len(order.heap) - 1)


@kernel
def pop_best(order: Order) -> int:
    heap, scores = order.heap, order.scores
    best, last = heap[0], heap.pop()
    order.places[best] = 0
    if best != last:
        place, child = 0, 1
        while child < len(heap):
            if child + 1 < len(heap):
                child += scores[heap[child + 1]] > scores[heap[child]]
            if scores[heap[child]] <= scores[last]:
                break
            _place(order, heap[child], place)
            place, child = child, 2 * child + 1
        _place(order, last, place)
    return best


@kernel
def bump(order: Order, variable: int) -> None:
    order.scores[variable] += order.increment * order.bias[variable]
    if order.places[variable]:
        _rise(order, variable, order.places[variable] - 1)


@kernel
def decay(order: Order, factor: float) -> None:
    order.increment /= factor
    if order.increment > _CEILING:
        order.increment /= _CEILING
        for variable in range(len(order.scores)):
            order.scores[variable] /= _CEILING
