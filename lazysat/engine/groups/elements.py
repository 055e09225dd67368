"""Test a clause under all the listed elements at once, reading only what they move.

A literal's openness is 0 if it is false, 1 if free and 2 if true. An image fires if the sum is
below 2.
"""

from lazysat.engine.generators.images import image_of, map_literals, open_image
from lazysat.engine.groups.fire import NOTHING, UPSET, fire, watch_from_now, write_out
from lazysat.engine.store.arena import header, literals
from lazysat.engine.store.state import State
from lazysat.jit import kernel


@kernel
def _try_element(s: State, source: int, element: int) -> int:
    """Earlier images may have fired since its sum was taken, so take it again."""
    image, openness = s.derivation.image, 0
    image.clear()
    for literal in s.group.clause:
        image.push(image_of(s, literal, element))
        openness += s.trail.values[image[len(image) - 1]] + 1
        s.work += 2
        if openness > 1:
            return NOTHING
    open_image(s, element)
    return fire(s, source, element)


@kernel
def try_elements(s: State, source: int) -> int:
    """Fire what the generating set makes unit or false of the group's `clause`."""
    elements, values, clause = s.group.elements, s.trail.values.span(), s.group.clause.span()
    movers, targets = elements.movers.span(), elements.targets.span()
    sums = elements.openness.span()
    own = 0
    for literal in clause:
        own += values[literal] + 1
    # Only an element that moves a true literal can make the clause unit.
    first, end = elements.starts[clause[0] >> 1], elements.starts[(clause[0] >> 1) + 1]
    every, hopeful = values[clause[0]] <= 0, False
    for element in range(len(sums) * every):
        sums[element] = own
    for move in range(first, first if every else end):
        sums[movers[move]] = own
        hopeful |= values[targets[move] ^ clause[0] & 1] <= 0
    s.work += (len(sums) >> 2) if every else end - first
    if not every and not hopeful:
        return NOTHING
    for literal in clause:
        before, sign = values[literal], literal & 1
        for move in range(elements.starts[literal >> 1], elements.starts[(literal >> 1) + 1]):
            sums[movers[move]] += values[targets[move] ^ sign] - before
        s.work += 1 + (elements.starts[(literal >> 1) + 1] - elements.starts[literal >> 1] >> 2)
    outcome = NOTHING
    for place in range(len(sums) if every else end - first):
        element = place if every else movers[first + place]
        if sums[element] < 2 and outcome != UPSET:
            outcome = max(outcome, _try_element(s, source, element))
    return outcome


@kernel
def copy_images(s: State, record: int) -> None:
    """Eager mode: copy the clause's image under each element, at once."""
    options, image = s.options, s.derivation.image
    if options.filters and 0 < options.filter_size < header(s, record).size:  # F3
        return
    for element in range(len(s.group.elements.openness)):
        is_new, not_false = map_literals(s, literals(s, record), element), 0
        for literal in image:
            not_false += s.trail.values[literal] >= 0
        if is_new and (not options.filters or not_false <= options.filter_open):  # F1
            open_image(s, element)
            copy = write_out(s, record, element, s.eager.tier)
            header(s, copy).activity = options.e_activity * s.store.increment  # D1
            watch_from_now(s, copy)
            s.count.e_clauses += 1
