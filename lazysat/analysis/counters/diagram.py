"""Prove a part's bound: for each helper, a BDD of the inputs that derive it."""

from lazysat.analysis.counters.state import Diagram, Recovery, clause_at, head_of
from lazysat.jit import kernel
from lazysat.jit.algorithms import scramble

_AND, _OR = 0, 1  # each is the node that decides its result
_JOIN = 1 << 62  # marks a call whose two halves are done
_NODE = (1 << 30) - 1
_BOTTOM = 1 << 30


@kernel
def _slot(d: Diagram, level: int, low: int, high: int) -> int:
    slot = scramble(level << 44 ^ low << 22 ^ high) & len(d.slots) - 1
    while d.slots[slot]:
        node = d.nodes[d.slots[slot]]
        if node.level == level and node.low == low and node.high == high:
            break
        slot = slot + 1 & len(d.slots) - 1
    return slot


@kernel
def _set_room(d: Diagram, size: int) -> None:
    d.slots.set_zeros(size)
    d.operands.set_zeros(size)
    d.results.resize(size)
    for number in range(2, len(d.nodes)):
        node = d.nodes[number]
        d.slots[_slot(d, node.level, node.low, node.high)] = number


@kernel
def _node(d: Diagram, level: int, low: int, high: int) -> int:
    if low == high:
        return low
    if 2 * len(d.nodes) > len(d.slots):
        _set_room(d, 4 * len(d.slots))
    slot = _slot(d, level, low, high)
    if not d.slots[slot]:
        d.slots[slot] = len(d.nodes)
        node = d.nodes.push_zero()
        node.level, node.low, node.high = level, low, high
    return d.slots[slot]


@kernel
def _push_call(d: Diagram, operation: int, first: int, second: int) -> None:
    d.calls.push(operation << 60 | min(first, second) << 30 | max(first, second))


@kernel
def _apply(d: Diagram, operation: int, first: int, second: int) -> int:
    """The result is void if the steps run out."""
    _push_call(d, operation, first, second)
    while len(d.calls):
        call = d.calls.pop()
        key, left, right = call & ~_JOIN, call >> 30 & _NODE, call & _NODE
        one, other, place = d.nodes[left], d.nodes[right], scramble(key) & len(d.operands) - 1
        level = min(one.level, other.level)
        if call & _JOIN:
            high = d.values.pop()
            d.values.push(_node(d, level, d.values.pop(), high))
            place = scramble(key) & len(d.operands) - 1
            d.operands[place], d.results[place] = key, d.values[len(d.values) - 1]
        elif left <= 1 or left == right or d.steps < 0:
            d.values.push(operation if operation in (left, right) else right)
        elif d.operands[place] == key:
            d.values.push(d.results[place])
        else:
            d.steps -= 1
            d.calls.push(call | _JOIN)
            splits, also = one.level == level, other.level == level
            _push_call(d, operation, one.high if splits else left, other.high if also else right)
            _push_call(d, operation, one.low if splits else left, other.low if also else right)
    return d.values.pop()


@kernel
def _fewest_false(d: Diagram, conflict: int) -> int:
    """Of the inputs, in an assignment without the conflict."""
    d.values.push(0, _BOTTOM)
    for node in d.nodes.part(2, len(d.nodes) - 2):
        d.values.push(min(d.values[node.high], 1 + d.values[node.low]))
    fewest = d.values[conflict]
    d.values.clear()
    return fewest


@kernel
def proved_bound(r: Recovery) -> int:
    """The most inputs that can be true without a conflict, or less than 0 if that is not known."""
    d, conflict = r.diagram, 0
    d.nodes.clear()
    for _ in range(2):
        d.nodes.push_zero().level = _BOTTOM
    _set_room(d, 256)
    for helper in r.helpers:
        r.variables[helper].value = 0
    for level in range(len(r.inputs)):
        r.variables[r.inputs[level]].value = _node(d, level, 0, 1)
    for number in r.derivation:
        head, body = head_of(r, number), 1
        for literal in clause_at(r, number):
            if literal >> 1 != head:
                body = _apply(d, _AND, body, r.variables[literal >> 1].value)
        if head:
            r.variables[head].value = _apply(d, _OR, r.variables[head].value, body)
        else:
            conflict = _apply(d, _OR, conflict, body)
    return len(r.inputs) - _fewest_false(d, conflict) if d.steps >= 0 else -1
