"""One solver's state. A formula is analysed, planned, searched and answered here, in that order."""

import collections
import contextlib
import importlib
from typing import Any

import attrs

from lazysat.analysis.analysis import UNREAD
from lazysat.analysis.constraints import Forms
from lazysat.analysis.files import resolve_files
from lazysat.engine.driver.engine import NO_LIMIT, Budget
from lazysat.errors import InputError, ShouldStop, StoppedError
from lazysat.options import ORDINARY, SEARCHES, WHOLE_CONSTRAINTS, Options
from lazysat.portfolio.answer import Answer, extended
from lazysat.portfolio.member import Member, add_later
from lazysat.portfolio.members.ordinary import Ordinary
from lazysat.portfolio.plan import REFUTING, Places, make_plan
from lazysat.portfolio.reanalysis import Reanalysis
from lazysat.portfolio.schedule import Scheduler, Share, Shares
from lazysat.portfolio.situation import Situation
from lazysat.proof.wanted import NO_LOGGING, Logging
from lazysat.search.inputs import Inputs
from lazysat.search.search import Search
from lazysat.search.setup import Setup
from lazysat.search.trace import Trace
from lazysat.statistics import Statistics, with_share
from lazysat.system.guard import Guard

_EXPLAIN_AT = 2000  # conflicts without an image, after which a declared group is asked about
_SAMPLE = 200  # learned clauses, which tell what the conflicts are about


def _may_analyse_late(options: Options) -> bool:
    automatic = options.mapping in ("auto", "none") and options.symmetry in ("auto", "none")
    usual = options.search != "weighted" and options.tracking == "bit" and options.look_after > 0
    usual &= options.searches in ("auto", "main")
    special = options.break_symmetry or options.non_symmetric is not None
    return automatic and usual and not special and options.conflict_limit is None


class Portfolio:
    """Whoever updates it holds its `guard`."""

    def __init__(
        self,
        options: Options,
        logging: Logging,
        proof_format: str | None = None,
        trace: Trace | None = None,
        inputs: Inputs | None = None,
    ) -> None:
        if trace is not None and (options.threads > 1 or options.break_symmetry):
            raise InputError("a trace needs one thread, and no break_symmetry")
        if options.check:
            importlib.import_module("lazysat.proof.every_step")
        if logging:  # it takes time to load, and is compiled before any clock starts
            importlib.import_module("lazysat.proof.write")
        self.options = options = resolve_files(options)
        self.guard, self.inputs = Guard(), inputs or Inputs(None, options.non_symmetric)
        self._reanalysis = Reanalysis(self.inputs, options)
        is_plain = logging.always and proof_format != "slrat" and not options.break_symmetry
        self.situation = Situation(self.inputs, options, logging, is_plain, trace)
        self._ordinary = Ordinary(self.situation)
        self._members: dict[str, Member] = {ORDINARY: self._ordinary}
        self._gone: dict[str, Any] = collections.defaultdict(collections.Counter)  # their counts
        self._plan: Places = {}
        self._scheduler: Scheduler | None = None
        self._is_late = not logging and _may_analyse_late(options)
        self._may_explain = options.mode != "native"
        self.has_begun = False  # a call has had the formula analysed
        self.answer: Answer | None = None  # the last one, unless a small call has come since

    def close(self) -> None:
        for member in self._members.values():
            if member.search is not None:
                member.search.close()

    @property
    def search(self) -> Search:
        """The ordinary one."""
        return self._ordinary.search

    # Analyse

    @property
    def _needs_analysis(self) -> bool:
        is_first = self.search.analysis is UNREAD and (self.inputs.declares or not self._is_late)
        return is_first or self.search.is_outgrown

    def _analyse(self, should_stop: ShouldStop) -> None:
        self.situation = self.guard.at_rest(self.situation.analysed, should_stop)
        self._reanalysis.repeat.seen = self.inputs.count
        self._ordinary.start_again(self.situation.forms.clauses)

    def _start_call(self, should_stop: ShouldStop) -> None:
        self.inputs.first_batch = self.inputs.first_batch or self.inputs.clauses
        if self._needs_analysis:
            self._analyse(should_stop)
        elif self.inputs.horizon:
            self.situation = attrs.evolve(self.situation, forms=Forms(self.search.analysis))
        self.has_begun = True

    def analysed(self) -> "Portfolio":
        """Itself or, while the analysis is put off, a twin that has made it."""
        if self.situation.forms.clauses is not UNREAD:
            return self
        twin = Portfolio(self.options, NO_LOGGING, inputs=self.inputs)
        twin.situation = attrs.evolve(self.situation, logging=NO_LOGGING, trace=None)
        twin.answer = self.answer
        twin._gone.update({name: self._counts(name) for name in self._members})
        with twin.guard:
            twin._analyse(lambda: False)
            twin.search.load(hold=True)
            twin._make_plan(has_assumptions=False)
        return twin

    def _reanalyse(self, should_stop: ShouldStop) -> bool:
        """True if the ordinary search has started again."""
        (conflicts, work), search = self._effort(), self.search
        if self._may_explain and conflicts >= _EXPLAIN_AT:
            self._may_explain = False
            if not self.statistics()["images"]:
                self.situation.explain_lack_of_images()
        busy = search.numbering.outer(search.engine.last_learned(_SAMPLE))
        old, run = self.situation.forms, self._reanalysis.run
        forms = self.guard.at_rest(run, old, conflicts, work, busy, should_stop)
        self.situation = attrs.evolve(self.situation, forms=forms)
        if is_better := forms.clauses is not search.analysis and forms.clauses.repetition() > 0:
            self._ordinary.start_again(forms.clauses)
        return is_better

    # Plan

    def _make_plan(self, *, has_assumptions: bool) -> list[Member]:
        """Gives the members that are new. One that is left out stays, as long as it could serve."""
        self.situation = situation = attrs.evolve(self.situation, horizon_group=self.search.group)
        new = []
        self._plan = make_plan(situation, has_assumptions=has_assumptions)
        for name, place in self._plan.items():
            if name in self._members and not self._members[name].serves(situation):
                (member := self._members.pop(name)).replace(None)
                add_later(self._gone[name], member.counts())
            if not place.left_out and name not in self._members:
                self._members[name] = place.kind(situation)
                new.append(self._members[name])
        return new

    def _shares(self, conflicts: int) -> tuple[Shares, int]:
        """Of those that take part after so many conflicts, and how many more until others join."""
        planned = {name: place for name, place in self._plan.items() if not place.left_out}
        refuting = [self._members[name] for name in REFUTING.intersection(planned)]
        if refuting and all(member.is_over for member in refuting):  # the call might not end
            planned[ORDINARY] = self._plan[ORDINARY]
        places = {self._members[n]: p for n, p in planned.items() if not self._members[n].is_over}
        shares = {member: own.share for member, own in places.items() if own.start <= conflicts}
        waits = (place.start - conflicts for place in places.values() if place.start > conflicts)
        return shares or {self._ordinary: Share(1, 1)}, int(min(waits, default=NO_LIMIT))

    def room_for_small_calls(self) -> tuple[int, int] | None:
        """The engine's conflicts at which one hands over, and its own. None if it may not run."""
        search, numbering = self.search, self.search.numbering
        is_ready = not (self._needs_analysis or self._is_refuted_for_good)
        if not (is_ready and search.is_idle and numbering.is_plain and not numbering.activation):
            return None
        shares, longest = self._shares(0)
        if [*shares] != [self._ordinary]:
            return None
        if self.situation.group:  # the last call may have had assumptions
            longest = min(longest, self.options.turn_conflicts)
        if search.windows is not None and search.windows.due < NO_LIMIT:
            longest = min(longest, self.options.window_after)
        ahead = self._reanalysis.due(self.situation.forms, may_grow=True) - self._effort()[0]
        room = max(ahead, self.options.look_after * self.has_begun)
        return search.engine.effort[0] + room, longest

    # Search

    @property
    def _is_refuted_for_good(self) -> bool:
        """Another search's refutation holds whatever is added or assumed."""
        search = self.answer and self.answer.search
        return bool(search and search is not self.search and search.engine.is_refuted)

    def _effort(self) -> tuple[int, int]:
        """The conflicts and the work of all searches so far."""
        efforts = [member.effort for member in self._members.values()]
        efforts += [(counts["conflicts"], counts["work"]) for counts in self._gone.values()]
        return sum(effort[0] for effort in efforts), sum(effort[-1] for effort in efforts)

    def check_steps(self) -> None:
        for member in self._members.values():
            member.check_steps()

    def _deliver(self) -> None:
        if self.situation.trace is not None:
            self.guard.at_rest(self.situation.trace.deliver)

    def solve(
        self,
        assumptions: list[int],
        should_stop: ShouldStop,
        budget: Budget,
        began: int | None = None,
    ) -> Answer | None:
        """With `began`, go on with a small call that started at so many conflicts, and paused."""

        def stop() -> bool:
            self._deliver()
            return self.guard.at_rest(should_stop)

        self.inputs.name(*assumptions)
        if not self._is_refuted_for_good:
            self.answer, self._scheduler = None, Scheduler(self.options, budget, stop)
            try:
                with contextlib.suppress(StoppedError):
                    self.answer = self._search(self._scheduler, assumptions, began)
            finally:
                self._scheduler = None
            self.check_steps()
            self._deliver()
        return self.answer

    def _search(self, scheduler: Scheduler, assumptions: list[int], began: int | None) -> Answer:
        stop, ordinary = scheduler.should_stop, self._ordinary
        self._start_call(stop)
        start = self._effort()[0] - (0 if began is None else self.search.engine.effort[0] - began)
        if self.inputs.horizon:  # the plan needs its group
            self.search.load(stop)
        self._make_plan(has_assumptions=bool(assumptions))
        for member in self._members.values():
            if member is not ordinary and (member.relation.is_implied or not assumptions):
                member.begin(assumptions)
        ordinary.begin(assumptions, began)
        while True:
            conflicts, group = self._effort()[0], self.situation.group
            if conflicts >= self._due():
                new = [ordinary] * self._reanalyse(stop)
                for member in new + self._make_plan(has_assumptions=bool(assumptions)):
                    member.begin(assumptions)
                if self.situation.group and self.situation.group is not group:
                    start = conflicts
                continue
            shares, wait = self._shares(conflicts - start)
            if answered := scheduler.run(shares, min(wait, self._due() - conflicts)):
                member, has_model = answered
                if not has_model:
                    return self._refutation(member)
                if answer := extended(member, self.search, assumptions, scheduler.left, stop):
                    return answer
                member.is_over = True  # its formula lacks too much

    def _refutation(self, member: Member) -> Answer:
        assert member.search is not None
        answer = Answer(member.search, member.method)
        if self.situation.logging.checks_premises:
            self.guard.at_rest(answer.check_premises, self.inputs.whole)
        return answer

    def _due(self) -> int:
        explaining = _EXPLAIN_AT if self._may_explain else NO_LIMIT
        return min(self._reanalysis.due(self.situation.forms), explaining)

    def propagate(self, assumptions: list[int], *, saving_phases: bool) -> tuple[bool, list[int]]:
        self._start_call(lambda: False)
        consistent, literals = self.search.propagate(assumptions, saving_phases=saving_phases)
        if self.search.engine.is_refuted:
            self.answer = Answer(self.search, self.search.method)
        self.check_steps()
        self._deliver()
        return consistent, literals

    # Report

    def implied_searches(self) -> list[Search]:
        """Those whose clauses follow from the input. A callback finds them at rest."""
        if self._scheduler is not None:
            self._scheduler.wait()
        members = (member for member in self._members.values() if member.relation.is_implied)
        return [member.search for member in members if member.search is not None]

    def _counts(self, name: str) -> dict[str, Any]:
        total = collections.Counter(self._gone.get(name, ()))
        add_later(total, self._members[name].counts() if name in self._members else {})
        return total

    def statistics(self) -> dict[str, Any]:
        """Of all the searches together. The two means are the ordinary search's."""
        total, own = collections.Counter[str](), self.search.engine.statistics()
        for name in self._members | self._gone:
            total.update(self._counts(name))
        counts = {field.name: total[field.name] for field in attrs.fields(Statistics)}
        return with_share(counts) | {"active_e": own.active_e, "active_c": own.active_c}

    def setup(self) -> Setup:
        setup, answer = self.search.setup(), self.answer
        whole = self._members.get(WHOLE_CONSTRAINTS)
        if whole and whole.search and (whole.search.group or whole.search.is_moving):
            setup = whole.search.setup()
        if answer and (broken := answer.search.analysis.broken):
            setup = attrs.evolve(setup, breaking_clauses=broken.size)
        counted, inputs = self.situation.forms.constraints, self.inputs
        given = len(inputs.constraints) + sum(len(part.atmost) for part in inputs.extra)
        return attrs.evolve(
            setup,
            cardinality={"given": given, "recovered": len(counted.recovered) if counted else 0},
            answered_by=answer.method if answer else None,
            searches=list(map(self._report, SEARCHES if self._plan else [ORDINARY])),
        )

    def _report(self, name: str) -> dict[str, Any]:
        counts, place = self._counts(name), self._plan.get(name)
        if place and place.left_out and not counts["conflicts"]:
            return {"name": name, "left_out": place.left_out}
        return {"name": name, "work": counts["work"], "conflicts": counts["conflicts"]}
