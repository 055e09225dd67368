"""Which members take part in a call, from when on, and with what share of the work."""

import attrs

from lazysat.options import (
    BREAKING,
    LOCAL,
    ORDINARY,
    SYMMETRIC_MODELS,
    WHOLE_CONSTRAINTS,
    Options,
    asked_searches,
)
from lazysat.portfolio.member import Member, first_reason
from lazysat.portfolio.members.breaking import StaticBreaking
from lazysat.portfolio.members.local import Local
from lazysat.portfolio.members.ordinary import Ordinary
from lazysat.portfolio.members.symmetric_models import SymmetricModels
from lazysat.portfolio.members.whole_constraints import WholeConstraints
from lazysat.portfolio.schedule import Share
from lazysat.portfolio.situation import Situation


@attrs.frozen
class Place:
    kind: type[Member]
    start: float  # the conflicts of the call after which it joins
    share: Share
    left_out: str | None = None  # the reason


Places = dict[str, Place]

# Starts are in `turn_conflicts`. Images get the first chance, since the other uses of a group take
# milliseconds to set up. What can only find models finds them early, as a rule, or not at all.
_PLACES = {
    ORDINARY: Place(Ordinary, 0, Share(1, 1)),
    WHOLE_CONSTRAINTS: Place(WholeConstraints, 0.1, Share(1, 1)),
    BREAKING: Place(StaticBreaking, 3, Share(1, 1)),
    SYMMETRIC_MODELS: Place(SymmetricModels, 3, Share(0.5, 0.15)),
    LOCAL: Place(Local, 0.1, Share(4, 1)),  # times `local_share`, and the others' shares
}
REFUTING = {ORDINARY, WHOLE_CONSTRAINTS, BREAKING}
_WITHOUT_THE_GROUP = Share(1, 0.2)  # of the ordinary search, where counters hide a large one
_FEW_MERGES = Share(0.07, 0.07)  # of symmetric models under a small group, if nothing is counted


def asked_for(options: Options) -> set[str]:
    names = "mode", "searches", "break_symmetry", "symmetric_models"
    return asked_searches({name: getattr(options, name) for name in names})


def make_plan(situation: Situation, *, has_assumptions: bool) -> Places:
    options, plan, group = situation.options, Places(), situation.group
    asked, counts = asked_for(options), situation.with_group is not situation.forms.clauses
    special = {
        ORDINARY: counts and group.is_large and _WITHOUT_THE_GROUP,
        SYMMETRIC_MODELS: not (counts or group.is_large) and _FEW_MERGES,
    }
    for name, place in _PLACES.items():
        reason = first_reason(
            (name not in asked, "the options leave it out"),
            (has_assumptions and not place.kind.relation.is_implied, "there are assumptions"),
        )
        reason = reason or place.kind.why_not(situation, name in options.searches)
        start = int(place.start * options.turn_conflicts * (ORDINARY in asked))
        plan[name] = Place(place.kind, start, special.get(name) or place.share, reason)
    refuting = asked & REFUTING
    if refuting and all(plan[name].left_out for name in refuting):  # else the call might not end
        plan[ORDINARY] = attrs.evolve(plan[ORDINARY], left_out=None)
    others = sum(p.share.later for name, p in plan.items() if name != LOCAL and not p.left_out)
    local = plan[LOCAL].share.times(options.local_share * max(others, 1))
    return plan | {LOCAL: attrs.evolve(plan[LOCAL], share=local)}
