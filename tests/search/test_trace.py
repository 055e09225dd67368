"""The trace, and what a solver shows of its generators."""

import collections
import json

import pytest
from hypothesis import given

from lazysat import InputError, Solver, problem, solve
from tests.support import MODES, group_formula, group_options, lazysat, seeds, zarankiewicz

VDW = problem("vdw:4,6,73").encode()


@pytest.mark.parametrize("mode", MODES)
def test_a_trace_changes_no_count_and_tells_of_each_conflict(mode):
    events, options = [], {"conflict_limit": 1500, "symmetric_models": False, **MODES[mode]}
    traced, plain = Solver(VDW, trace=events.append, **options), Solver(VDW, **options)
    assert traced.solve() == plain.solve()
    counts, kinds = traced.accum_stats(), collections.Counter(event.kind for event in events)
    assert counts["propagations"] == plain.accum_stats()["propagations"]
    assert kinds["learned"] >= counts["conflicts"] and kinds["deleted"]
    assert bool(kinds["fired"]) == (MODES[mode]["mode"] == "lazy")


@pytest.mark.parametrize("mapping", ["glide:1", "glide:1,scale"])
def test_a_fired_clause_is_its_generators_instantiation(mapping):
    events, formula = [], problem("vdw:3,6,32").encode()
    solver = Solver(formula, trace=events.append, mapping=mapping, search="activity", watch="all")
    solver.solve()
    held = {generator.number: generator for generator in solver.generators()}
    fired = [event for event in events if event.kind == "fired" and event.generator in held]
    assert any(event.index for event in fired)
    for event in fired:
        assert held[event.generator].instantiate(event.index) == event.clause
    assert {generator.origin for generator in held.values()} == {"learned", "image"}
    assert sum(generator.uses for generator in held.values()) > 0 < len(solver.learned())


@given(seeds)
def test_an_exception_stops_the_search_and_leaves_the_solver_usable(rng):
    formula, declared = group_formula(rng)
    options, whole, events = group_options(rng, threads=1, **declared), [], []
    answer = Solver(formula, trace=whole.append, **options).solve()

    def listen(event):
        events.append(event)
        solver.generators()
        if len(events) == 1:
            raise KeyError

    solver = Solver(formula, trace=listen, **options | {"slice_work": 300})
    if whole:
        with pytest.raises(KeyError):
            solver.solve()
    assert solver.solve() == answer
    assert events[:1] == whole[:1]


def test_a_large_groups_generators_and_symmetries_are_read_from_a_callback():
    solver, seen = Solver(zarankiewicz(6, 17), break_symmetry=False), []
    solver.set_callback(lambda _: seen.append((len(solver.generators()), solver.symmetries())))
    assert solver.solve() is False
    assert max(count for count, _ in seen) > 0
    assert len(seen[-1][1]) == solver.setup()["group"]["generators"]


def test_a_trace_goes_to_a_file_and_overwrites_no_formula(tmp_path):
    assert lazysat("vdw:3,4,18", "--trace", tmp_path / "trace").returncode == 20
    events = list(map(json.loads, (tmp_path / "trace").read_text().splitlines()))
    assert {tuple(event) for event in events} == {
        ("kind", "clause", "generator", "index", "origin", "conflict", "range")
    }
    (tmp_path / "f.cnf").write_text("p cnf 1 1\n1 0\n")
    assert lazysat("vdw:3,4,18", "--trace", tmp_path / "f.cnf").returncode == 1
    with pytest.raises(InputError, match="one thread"):
        Solver(trace=print, threads=2)


@pytest.mark.parametrize("mode, origin", [("lazy", "image"), ("eager", "copy"), ("lazy", "lemma")])
def test_an_event_tells_its_origin_its_time_and_its_range(mode, origin):
    events, options = [], {"mode": mode, "searches": "main", "window_after": 100}
    solver = Solver(problem("vdw:3,9,77").encode(), trace=events.append, **options)
    assert solver.solve() is False
    times = [event.conflict for event in events]
    assert times == sorted(times) and 0 <= solver.accum_stats()["conflicts"] - times[-1] < 3
    assert {"conflict", origin} <= {event.origin for event in events}
    moving = [event for event in events if sum(event.range)]
    assert len(moving) > 100
    for event in moving:
        variables, (below, above) = list(map(abs, event.clause)), event.range
        assert min(variables) - below >= 1 and max(variables) + above <= 77


def test_trace_only_keeps_the_kinds_and_the_origins_that_it_names():
    def events(only):
        seen = []
        solve("vdw:3,5,22", trace=seen.append, trace_only=only, searches="main")
        return seen

    every = events(None)
    for only, kinds, origins in [
        ("learned,fired,conflict", {"learned", "fired"}, {"conflict"}),
        (["image"], {"learned", "fired", "deleted"}, {"image"}),
    ]:
        expected = [event for event in every if event.kind in kinds and event.origin in origins]
        assert events(only) == expected and 0 < len(expected) < len(every)
    with pytest.raises(InputError, match="did you mean 'learned'"):
        events("learnt")
