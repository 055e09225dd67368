"""Deepen under the frame's symmetries, as among a planning task's interchangeable objects.

A group holds for one horizon only, so each depth has a new solver. The group is found once. The
solver checks it as it does any declared one, and takes the initial state and the goal as they fall.
"""

from collections.abc import Iterator

import attrs

from lazysat.errors import ShouldStop
from lazysat.groups.choose import whole_group
from lazysat.model.declarations import Symmetry
from lazysat.model.formula import Formula, join
from lazysat.problems.transition import TransitionSystem
from lazysat.tasks.frames.deepen import Depth
from lazysat.tasks.series import Series


def frame_group(system: TransitionSystem, should_stop: ShouldStop) -> list[Symmetry]:
    """Generators that move each frame alike, and leave its signs alone."""
    width, first, same = system.width, 2 * system.width + 1, 2 * system.width + 2
    ties = [[same, -same - 1], [same + 1, first, -same]]  # these tell the markers apart
    for variable in range(1, width + 1):
        ties += [[variable, first], [variable, variable + width, same]]
    found = whole_group(Formula.of([*system.repeating, *ties]), should_stop)
    within = ([cycle for cycle in s.cycles if max(map(abs, cycle)) <= width] for s in found)
    return [Symmetry(cycles) for cycles in within if cycles]


def deepen_under(
    group: list[Symmetry], system: TransitionSystem, frames: range, series: Series
) -> Iterator[Depth]:
    """As `deepen`, for these frames."""
    for last in frames:
        series.status = f"depth {last}"
        lifted = [
            Symmetry([[system.at(x, f) for x in c] for f in range(last + 1) for c in s.cycles])
            for s in group
        ]
        formula = join([system.unrolled(last), Formula.of([[system.at(system.goal, last)]])])
        formula = attrs.evolve(formula, symmetries=lifted)
        with series.solver(formula, gliding=False, with_proof=False) as solver:
            yield Depth(last - 1, solver.get_model()) if series.solve(solver) else Depth(last)
