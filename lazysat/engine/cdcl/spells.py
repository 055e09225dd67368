"""The search for a group, in spells that take turns with the ordinary search.

Images pay when the next conflict looks like the last one. So a spell has no restarts, no saved
phases and fresh scores: it tries false first, and the next one true. Every search starts with
the *stem*: a few decisions that use up most of the symmetry, as static breaking would. The stem
knows nothing of strays, so where there are some, the second spell goes without it.
"""

from lazysat.engine.store.admit import draw
from lazysat.engine.store.group_state import FALSE_FIRST, ORDINARY_SPELL, TRUE_FIRST
from lazysat.engine.store.heap import insert
from lazysat.engine.store.queue import rewind
from lazysat.engine.store.state import Search
from lazysat.engine.store.trail import backtrack, current_level
from lazysat.native import kernel

_NEVER = 1 << 62
_TIE = 1e-12


@kernel
def spell_due(s: Search) -> bool:
    spells = s.spells
    return spells.in_use and (
        s.count.conflicts >= spells.end_conflicts or s.work >= spells.end_work
    )


@kernel
def _set_scores(s: Search, ordinary: bool) -> None:
    order, kept = s.order, s.spells.scores
    for variable in range(1, len(order.scores)):
        is_kept = ordinary and variable < len(kept)
        rank = draw(s, variable) * len(order.scores) or variable
        order.scores[variable] = kept[variable] if is_kept else -rank * _TIE
        order.places[variable] = 0
    for place in range(len(s.spells.first) * (not ordinary)):
        order.scores[s.spells.first[place]] = (len(s.spells.first) - place) * _TIE
    order.heap.clear()
    for variable in range(1, len(order.scores)):
        if order.occurs[variable]:
            insert(order, variable)
    s.work += len(order.scores)


@kernel
def spell_literal(s: Search, variable: int) -> int:
    negated = variable < len(s.spells.negated) and s.spells.negated[variable] != 0
    return 2 * variable + (negated != (s.spells.kind == FALSE_FIRST))


@kernel
def next_spell(s: Search) -> None:
    """Spells are counted in conflicts, and the ordinary search gets a share of their work."""
    spells, order = s.spells, s.order
    backtrack(s, 0)
    spells.kind, spells.stem_level = (spells.kind + 1) % 3, 0
    if spells.kind == FALSE_FIRST:
        spells.length = max(2 * spells.length, s.options.spell_conflicts)
        spells.scores.resize(len(order.scores))
        spells.scores.copy_from(order.scores.span())
        spells.increment, spells.focused, spells.start_work = order.increment, order.focused, s.work
    _set_scores(s, spells.kind == ORDINARY_SPELL)
    s.phases.frozen = spells.kind != ORDINARY_SPELL
    if spells.kind == ORDINARY_SPELL:
        order.increment, order.focused = spells.increment, spells.focused
        rewind(order.queue)
        spells.end_conflicts = _NEVER
        spells.end_work = s.work + int((s.work - spells.start_work) * s.options.ordinary_share)
    else:
        order.increment, order.focused = 1.0, False
        spells.end_conflicts, spells.end_work = s.count.conflicts + spells.length, _NEVER


@kernel
def stem_literal(s: Search) -> int:
    """The first free literal of the first list that has no true one, or 0."""
    spells, choice, satisfied = s.spells, 0, False
    if spells.kind == TRUE_FIRST and spells.has_strays:
        return 0
    if current_level(s) > max(spells.stem_level, len(s.assumptions)):
        return 0
    for literal in spells.stem:
        s.work += 1
        if literal:
            satisfied |= s.trail.values[literal] > 0
            choice = choice or (0 if s.trail.values[literal] else literal)
        elif choice and not satisfied:
            spells.stem_level = current_level(s) + 1
            return choice
        else:
            choice, satisfied = 0, False
    spells.stem_level = current_level(s)
    return 0
