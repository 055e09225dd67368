"""Which members take part in a call, from when on, and with what share of the work."""

import attrs

from lazysat.options import BREAKING, ORDINARY, SYMMETRIC_MODELS, WHOLE_CONSTRAINTS, asked_searches
from lazysat.portfolio.member import Member
from lazysat.portfolio.members.breaking import Breaking
from lazysat.portfolio.members.ordinary import Ordinary
from lazysat.portfolio.members.symmetric_models import SymmetricModels
from lazysat.portfolio.members.whole_constraints import WholeConstraints
from lazysat.portfolio.situation import Situation
from lazysat.search.mechanisms import first_reason


@attrs.frozen
class Place:
    kind: type[Member]
    start: float  # the conflicts of the call, in `turn_conflicts`, after which it joins
    share: float
    left_out: str | None = None  # the reason


Plan = dict[str, Place]

# Images get the first chance, since the other uses of a group take milliseconds to set up.
_PLACES = {
    ORDINARY: Place(Ordinary, 0, 1),
    WHOLE_CONSTRAINTS: Place(WholeConstraints, 0.1, 1),
    BREAKING: Place(Breaking, 3, 1),
    SYMMETRIC_MODELS: Place(SymmetricModels, 3, 0.5),
}
_UNDER_A_SMALL_GROUP = 0.08  # the share of symmetric models: few of them, and seldom of use


def make_plan(situation: Situation, *, has_assumptions: bool) -> Plan:
    options, plan = situation.options, Plan()
    names = "mode", "searches", "break_symmetry", "symmetric_models"
    asked = asked_searches({name: getattr(options, name) for name in names})
    for name, place in _PLACES.items():
        reason = first_reason(
            (name not in asked, "the options leave it out"),
            (has_assumptions and not place.kind.relation.is_implied, "there are assumptions"),
        )
        reason = reason or place.kind.why_not(situation, name in options.searches)
        start = place.start * options.turn_conflicts * (ORDINARY in asked)
        is_small = name == SYMMETRIC_MODELS and not situation.group.is_large
        share = _UNDER_A_SMALL_GROUP if is_small else place.share
        plan[name] = Place(place.kind, int(start), share, reason)
    return plan
