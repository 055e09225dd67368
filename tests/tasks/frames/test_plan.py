import itertools
import random

import pytest

from lazysat import InputError, Options, Solver, check_proof, plan, problem
from lazysat.problems.plan import Planning
from lazysat.tasks.request import Request
from lazysat.tasks.results import PlanResult
from lazysat.tasks.series import Series
from tests.support import DATA, random_options, shared

DOMAIN = """
(define (domain ferry) ; a comment
  (:requirements :strips :typing :equality :negative-preconditions)
  (:types place - object dock - place car)
  (:constants home - dock)
  (:predicates (at ?c - car ?p - place) (moved ?c - car))
  (:action MOVE :parameters (?c - car ?from ?to - place)
    :precondition (and (at ?c ?from) (not (= ?from ?to)) (not (moved ?c)))
    :effect (and (not (at ?c ?from)) (at ?c ?to) (moved ?c))))
"""
PROBLEM = """
(define (problem two) (:domain ferry) (:objects a b - car far - place)
  (:init (at a home) (at b home)) (:goal (and (at a far) (at b far))))
"""


@pytest.fixture
def task(tmp_path):
    def task(domain=DOMAIN, problem=PROBLEM, steps=40, encoding="utf-8"):
        (tmp_path / "d").write_text(domain, encoding)
        (tmp_path / "p").write_text(problem, encoding)
        return Planning.read(tmp_path / "d", tmp_path / "p", steps)

    return task


def plan_for(instance, optimal, **options):
    series = Series(Request(Options(**options), verify=False))
    last = series.run(PlanResult(), *instance.files(), instance.steps, optimal)
    if last.result.status != "SAT":
        return "unsolvable" if last.result.status == "UNSAT" else None
    return last.example[1]


def random_task(rng):
    """Tokens that move on two rings, and switches that actions need, set and clear."""
    rings = [[f"{name}{i}" for i in range(rng.randint(2, 5))] for name in "ab"]
    switches, actions = [f"s{i}" for i in range(3)], []
    for ring in rings:
        for here, there in itertools.pairwise([*ring, ring[0]]):
            needs, bars, adds, deletes = (
                set(rng.sample(switches, rng.random() < p)) for p in (0.2, 0.2, 0.5, 0.3)
            )
            deletes |= set(rng.sample(rings[0] + rings[1], rng.random() < 0.15))
            actions.append((needs | {here}, bars - needs, adds | {there}, deletes | {here}))
    start, goal = frozenset(ring[0] for ring in rings), {ring[-1] for ring in rings}
    goal |= set(rng.sample(switches, rng.randint(0, 1)))

    def atoms(true, false=()):
        return " ".join(
            [*(f"({a})" for a in sorted(true)), *(f"(not ({a}))" for a in sorted(false))]
        )

    texts = [
        f"(:action m{i} :parameters () :precondition (and {atoms(*action[:2])})"
        f" :effect (and {atoms(*action[2:])}))"
        for i, action in enumerate(actions)
    ]
    predicates = atoms(rings[0] + rings[1] + switches)
    domain = f"(define (domain r) (:predicates {predicates}) {' '.join(texts)})"
    text = f"(define (problem p) (:domain r) (:init {atoms(start)}) (:goal (and {atoms(goal)})))"
    layer, seen = {start}, set()
    for length in itertools.count():
        if not layer or any(goal <= state for state in layer):
            return domain, text, length if layer else "unsolvable"
        seen |= layer
        layer = {s - d | a for s in layer for n, b, a, d in actions if n <= s and not b & s} - seen


@pytest.mark.slow
def test_the_shortest_plan_is_that_of_a_breadth_first_search(task):
    lengths = set()
    for seed in range(30):
        rng = random.Random(seed)
        domain, text, expected = random_task(rng)
        instance = task(domain, text)
        options = random_options(rng, frame_rounds=seed % 3)
        best, parallel = (plan_for(instance, flag, **options) for flag in (True, False))
        lengths.add(expected)
        if expected == "unsolvable":
            assert best == parallel == expected, seed
        else:
            assert len(parallel) <= sum(map(len, best)) == expected, seed
            assert instance.verify([step[::-1] for step in parallel]), seed
    assert len(lengths) > 5
    assert "unsolvable" in lengths


@pytest.mark.parametrize("mode", ["lazy", "eager"])
def test_interchangeable_objects_give_images_and_the_same_length(task, mode):
    cars = "abcde"
    starts, ends = (" ".join(f"(at {car} {place})" for car in cars) for place in ("home", "far"))
    text = f"(:objects {' '.join(cars)} - car far - place) (:init {starts}) (:goal (and {ends}))"
    files = task(problem=f"(define (problem five) (:domain ferry) {text})").files()
    result = plan(*files, optimal=True, detect_after=1, mode=mode)
    assert (result.status, len(result.plan), result.depth) == ("SAT", 5, 4)
    assert result.statistics["images"] or result.statistics["e_clauses"]


def test_types_constants_equality_and_negation(task):
    instance = task(DOMAIN.upper().replace("\n", "\r\n"), encoding="utf-16")
    assert sorted(*plan_for(instance, False)) == ["move a home far", "move b home far"]
    assert len(plan_for(instance, True)) == 2
    assert plan_for(task(steps=1), True) is None
    for wrong in (["move a home far"], ["move a far far"], ["move a home b"], ["fly a"]):
        assert not instance.verify([wrong])


def test_a_goal_that_holds_at_once_needs_no_action(task):
    assert plan_for(task(problem=PROBLEM.replace("far)", "home)")), True) == []


def test_the_spec_has_models_and_proofs(task, tmp_path):
    files = ",".join(map(str, task().files()))
    instance = problem(f"plan:{files},3")
    solver = Solver(instance.encode())
    assert solver.solve()
    assert instance.verify(instance.decode(solver.get_model()))
    solver = Solver(formula := problem(f"plan:{files},0").encode(), with_proof=True)
    assert not solver.solve()
    solver.write_proof(tmp_path / "proof", "lrat")
    assert check_proof(formula, tmp_path / "proof")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("(moved ?c))))", "(when (at ?c home) (moved ?c)))))", "line 9: conditional effects"),
        ("(and (at ?c ?from)", "(or (at ?c ?from)", "disjunctive"),
        ("(moved ?c))))", "(decrease (fuel ?c) 1))))", "numeric fluents .*decrease"),
        ("(moved ?c))))", "(increase (fuel ?c) 1))))", "numeric fluents .*increase"),
        ("(not (moved ?c))", "(> (fuel ?c) 1)", "numeric fluents"),
        ("(moved ?c))))", "(moved ?c)))) (:action more)", "more after"),
        ("(:action", "(:durative-action", "durative"),
        ("(moved ?c))))", "(moved ?c)))", "never closed"),
        ("(at ?c ?to)", "(on ?c ?to)", "translator refuses"),
        ("(domain ferry)", "(problem ferry)", "expected a PDDL domain"),
    ],
)
def test_what_is_not_strips_is_refused_by_name(task, old, new, cause):
    with pytest.raises(InputError, match=cause):
        task(DOMAIN.replace(old, new)).encode()


@pytest.mark.parametrize("row", shared("pddl"))
def test_the_shared_problems(row):
    path = DATA / "pddl" / row["problem"]
    instance = Planning.read(path.with_name("domain.pddl"), path, 100)
    assert instance.verify(plan_for(instance, False))
    assert len(plan_for(instance, True)) == int(row["fewest_actions"])


def test_a_variable_needs_no_space_before_it(task):
    assert len(plan_for(task(DOMAIN.replace("(moved ?c)", "(moved?c)")), True)) == 2


def test_two_actions_may_share_a_name(task):
    domain = """(define (domain d) (:predicates (a) (b) (c))
      (:action go :parameters () :precondition (a) :effect (and (b) (not (a))))
      (:action go :parameters () :precondition (b) :effect (c)))"""
    instance = task(domain, "(define (problem p) (:domain d) (:init (a)) (:goal (c)))")
    assert plan_for(instance, True) == [["go"], ["go"]]
    assert not instance.verify([["go"]])


def test_action_costs_are_added_up_and_not_minimised(task):
    text = PROBLEM.replace("(:init", "(:init (= (total-cost) 0)")
    instance = task(problem=text)
    assert instance.cost(plan_for(instance, True)) is None
    domain = DOMAIN.replace("(:action", "(:functions (total-cost) (fare ?c) - number) (:action")
    costs = "(increase (total-cost) (fare ?c)) (increase (total-cost) 1)"
    domain = domain.replace("(moved ?c))))", f"(moved ?c) {costs})))")
    text = text.replace("(:init", "(:init (= (fare a) 2.5) (= (fare b) 4)")
    instance = task(domain, text.replace("(:goal", "(:metric minimize (total-cost)) (:goal"))
    plan = plan_for(instance, True)
    assert instance.cost(plan) == 8.5
    assert "cost = 8.5" in instance.draw(plan)[-1]


def test_pddl_as_people_write_it(task):
    assert len(plan_for(task(problem=PROBLEM.replace("- car", "-car")), True)) == 2
    for goal in ("(and)", "(at a home)"):
        easy = PROBLEM.replace("(and (at a far) (at b far))", goal)
        assert plan_for(task(problem=easy), True) == []
    implied = DOMAIN.replace("place - object ", "")
    assert len(plan_for(task(implied), True)) == 2
    with pytest.raises(InputError, match="type 'boat'"):
        task(problem=PROBLEM.replace("- car", "- boat"))
    with pytest.raises(InputError, match="type 'boat'"):
        task(DOMAIN.replace("(?c - car ?from", "(?c - boat ?from"))
