"""Where a solver is interrupted, extended, forked or short of memory."""

import collections
import contextlib
import copy
import itertools
import os
import pickle
import random
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import lazysat
from experiments.grid_problems import JEANDEL_RAO
from lazysat import (
    Formula,
    Glide,
    InputError,
    LazysatError,
    Map,
    Solver,
    Symmetry,
    check_proof,
    problem,
)
from lazysat.mappings.clause_set import ClauseSet
from lazysat.options import SEARCHES
from lazysat.problems.wang import Wang
from lazysat.storage.database import open_store
from tests.engine.generators.test_horizon import unroll
from tests.engine.generators.test_lines import wide
from tests.engine.test_soundness import learned_instances
from tests.support import (
    is_satisfiable,
    move,
    not_implied,
    random_options,
    seeds,
    signed,
    spelled_out,
    zarankiewicz,
)

WIDTH, FRAMES = 5, 5
PACKAGE = str(Path(lazysat.__file__).parent)
# Two lemmas follow from this, and a third from those two. Each set of assumptions learns one.
GADGET = [[1, 4, 2, 3], [1, 4, 2, -3], [1, 5, -2, 3], [1, 5, -2, -3]]
LESSONS = [[-1, -4, -2], [-1, -5, 2], [-4, -5, -1]]


@contextlib.contextmanager
def ctrl_c_at(line, most_visits=float("inf")):
    """Raise SIGINT at the package's so-manieth line. The list that this gives tells if it came.

    A line counts for the first `most_visits` times that one caller's line leads to it.
    """
    lines, came, visits = itertools.count(), [], collections.Counter()

    def trace(frame, event, _):
        if not frame.f_code.co_filename.startswith(PACKAGE):
            return None
        place = frame.f_code, frame.f_lineno, frame.f_back.f_code, frame.f_back.f_lineno
        visits[place] += event == "line"
        if event == "line" and visits[place] <= most_visits and next(lines) == line:
            came.append(True)
            signal.raise_signal(signal.SIGINT)
        return trace

    swallowed, hook = [], sys.unraisablehook  # Python lets nothing out of a finaliser
    sys.unraisablehook = lambda report: swallowed.append(report.exc_type)
    sys.settrace(trace)
    try:
        yield came
        assert not came or swallowed == [KeyboardInterrupt], "the signal was lost"
    except KeyboardInterrupt:
        assert came
    finally:
        sys.settrace(None)
        sys.unraisablehook = hook


def in_frame(clause, frame):
    return [move(literal, frame * WIDTH) for literal in clause]


def near_symmetry(rng, frames, flips):
    """Two frames swapped, or a flip that keeps a gadget, and often a swap that spoils it."""
    first, second = rng.sample(frames, 2)
    cycles = [(first * WIDTH + v, second * WIDTH + v) for v in range(1, WIDTH + 1)]
    if rng.random() < flips:
        cycles = [(first * WIDTH + 3, -first * WIDTH - 3)]
    free = sorted(set(range(1, WIDTH * FRAMES + 1, WIDTH)) - {abs(x) for c in cycles for x in c})
    return Symmetry(cycles + [rng.sample(free, 2)] * (rng.random() < 0.8))


def is_refutation(solver, clauses):
    with tempfile.TemporaryDirectory() as folder:
        for form in ("lrat", "slrat"):
            solver.write_proof(Path(folder, form), form)
        return all(check_proof(clauses, path) for path in Path(folder).iterdir())


class Seams(RuleBasedStateMachine):
    """The whole library in any order, with Ctrl-C at any line of it."""

    @initialize(rng=seeds)
    def start(self, rng):
        self.planted = frames = rng.choice([[0, 2, 3], [3, 1, 0], rng.sample(range(FRAMES), 3)])
        self.fixed = [in_frame(clause, frame) for frame in frames for clause in GADGET]
        self.fixed.append([WIDTH * FRAMES, -WIDTH * FRAMES])
        self.repeating, self.frames, self.rng = [], 0, rng
        options = random_options(rng, threads=1) if rng.random() < 0.4 else {}
        symmetry = [near_symmetry(rng, frames[:2], 0.2) for _ in range(rng.choice([1, 1, 2]))]
        if rng.random() < 0.25:  # a large group instead, with non-symmetric clauses
            rooms = problem(f"pigeonhole:{FRAMES},{WIDTH}").encode()
            self.fixed = [*rooms, *(self.some_clause(FRAMES) for _ in range(3))]
            symmetry = rng.choice(["auto", rooms.symmetries])
            options |= {"turn_conflicts": rng.choice([1, 100])}
        elif rng.random() < 0.25:  # rows that are long enough for windows
            self.fixed = [*problem(f"vdw:4,4,{WIDTH * FRAMES}").encode()]
            options |= {"search": "weighted", "window_after": 1, "pattern_size": 3}
        elif rng.random() < 0.3:  # a line, whose generators are wide
            self.fixed = [in_frame(clause, frame) for frame in range(FRAMES) for clause in GADGET]
            options |= {"search": "activity", "line_length": 2}
        self.atmost = []
        if rng.random() < 0.25:  # constraints that keep a group, which other members use
            matrix, symmetry = zarankiewicz(WIDTH, 0), "auto"
            columns = [list(range(-first, -26, -WIDTH)) for first in range(1, WIDTH + 1)]
            self.fixed, zeros = list(matrix), rng.choice([2, 3])
            self.atmost = [(column, zeros) for column in columns]
            options |= {"turn_conflicts": 1}
        self.with_proof = rng.random() < 0.6  # without one, small calls are made
        options |= {"look_after": rng.choice([1, 200])}
        if rng.random() < 0.3:
            options |= {"searches": [rng.choice(SEARCHES[:3]), *rng.sample(SEARCHES, 2)]}
        options |= {"threads": rng.choice([1, 1, 3]), "split": "none"}
        self.events = []
        self.solver = Solver(
            Formula.of(self.fixed, atmost=self.atmost),
            mapping=self.mapping(),
            trace=self.events.append if options["threads"] == 1 and rng.random() < 0.4 else None,
            symmetry=symmetry,
            with_proof=self.with_proof,
            **options,
        )
        for lesson in LESSONS[: rng.choice([0, 2, 2])]:
            self.check(in_frame(lesson, frames[0]))

    def mapping(self):
        """A table of maps has no horizon."""
        self.has_frames = self.rng.random() < 0.8
        first, second = self.planted[:2]
        moved = Map({first * WIDTH + v: second * WIDTH + v for v in range(1, WIDTH + 1)})
        return Glide(WIDTH) if self.has_frames else [Glide(WIDTH), moved]

    def formula(self):
        clauses = self.fixed + unroll(self.repeating, WIDTH, self.frames)
        return Formula.of(clauses, variables=self.solver.nof_vars(), atmost=self.atmost)

    def clauses(self):
        return spelled_out(self.formula())

    def some_clause(self, frames):
        size = self.rng.choice([1, 2, 2, 3, 3])
        return signed(self.rng, self.rng.sample(range(1, frames * WIDTH + 1), size))

    def check(self, assumed):
        answer = self.solver.solve(assumed)
        assert answer == is_satisfiable(self.clauses() + [[x] for x in assumed])
        if self.solver.get_core() == [] and self.with_proof:
            assert is_refutation(self.solver, self.formula())
        elif not answer:
            assert not not_implied(self.clauses(), [[-x for x in self.solver.get_core()]])

    @rule()
    def learn(self):
        frame = self.rng.choice(self.planted)
        for lesson in LESSONS[:2]:
            self.check(in_frame(lesson, frame))

    @rule()
    def extend_and_build_on_lemmas(self):
        self.extend()
        for frame in self.planted:
            self.check(in_frame(LESSONS[2], frame))

    @rule()
    def solve(self):
        self.check(self.some_clause(FRAMES))

    @rule()
    def add(self):
        self.fixed.append(self.some_clause(FRAMES))
        self.solver.add_clause(self.fixed[-1])

    @rule()
    def solve_without_assumptions(self):
        self.check([])

    @rule()
    def add_atmost(self):
        self.atmost.append((self.some_clause(FRAMES) + self.some_clause(FRAMES), 2))
        self.solver.add_atmost(*self.atmost[-1])

    @rule()
    def prefer(self):
        self.solver.set_phases(self.some_clause(FRAMES))

    @rule()
    def add_repeating(self):
        if not self.has_frames:
            return self.add()
        self.repeating.append(self.some_clause(2))
        return self.solver.add_repeating_clause(self.repeating[-1])

    @rule()
    def extend(self):
        if not self.has_frames:
            return
        self.frames = self.rng.choice([self.frames + 1, max(self.frames, FRAMES)])
        self.solver.extend_horizon(
            self.frames, [near_symmetry(self.rng, self.planted, 0.8) for _ in range(12)]
        )

    @rule()
    def extend_and_interrupt(self):
        self.extend()
        self.interrupt()

    @rule()
    def interrupt(self):
        call = self.rng.choice([self.solver.solve, self.solver.propagate])
        assumed = self.rng.choice([[], self.some_clause(FRAMES)])
        with ctrl_c_at(self.rng.randrange(self.rng.choice([150, 600, 5000]))):
            call(assumed)

    @rule()
    def call_back(self):
        """A callback adds a clause, and may then stop the search or fail."""
        clause, ending = self.some_clause(FRAMES), self.rng.choice([0, 1, None])

        def callback(_):
            self.solver.set_callback(None)
            self.fixed.append(clause)
            self.solver.add_clause(clause)
            return 1 / 0 if ending is None else ending

        self.add()
        self.add_repeating()  # two steps of loading, between which the callback runs
        self.solver.set_callback(callback)
        with contextlib.suppress(ZeroDivisionError):
            assert self.solver.solve() in (None, is_satisfiable(self.clauses()))
        self.solver.set_callback(None)

    @invariant()
    def all_that_was_learned_is_implied(self):
        assert not not_implied(self.clauses(), learned_instances(self.solver))
        assert not not_implied(self.clauses(), [event.clause for event in self.events])
        self.events.clear()


Seams.TestCase.settings = settings(stateful_step_count=20, max_examples=3 * settings().max_examples)
TestSeams = Seams.TestCase


@pytest.mark.variant
def test_the_machine_has_wide_generators_through_ctrl_c_and_a_moving_horizon():
    reached = 0
    for seed in range(100):
        (machine := Seams()).start(random.Random(seed))
        for step in (machine.add_repeating, machine.extend_and_interrupt, machine.learn) * 2:
            step()
            machine.all_that_was_learned_is_implied()
        reached += machine.frames > 0 and wide(machine.solver) > 0
    assert reached >= 3


@pytest.mark.slow
def test_ctrl_c_at_each_line_of_an_update_leaves_answers_and_proofs_right():
    swap = Symmetry([(v, -v) for v in range(1, 21)])
    repeating = [[1, 2, 6], [-1, -2, -6], [1, -2, 7], [-1, 2, -7]]
    for line in itertools.count():
        solver = Solver([[3, 4]], mapping=Glide(WIDTH), with_proof=True)
        for clause in repeating:
            solver.add_repeating_clause(clause)
        solver.extend_horizon(1)
        assert solver.solve()
        solver.extend_horizon(4, [swap])
        with ctrl_c_at(line, most_visits=2) as came:
            solver.solve([-1, -6, -7])
        solver.add_repeating_clause([1, WIDTH + 2])
        assert solver.solve([-(2 * WIDTH + 1), -(WIDTH + 2)]), line
        units = [[-6], [-11], [-12]]
        solver.append_formula(units)
        assert solver.solve() is False, line
        whole = [[3, 4], *units, *unroll([*repeating, [1, WIDTH + 2]], WIDTH, 4)]
        assert is_refutation(solver, whole), line
        if not came:
            break
    assert line > 300


def test_no_ctrl_c_is_lost_on_the_way_into_a_kernel():
    """numba swallows what is raised while it asks an argument for its type."""
    clauses = ClauseSet([2, 4], [0, 2])
    for line in range(60):
        with ctrl_c_at(line) as came:
            clauses.find([2, 4], [0, 2])
    assert not came


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_has_its_own_log():
    formula = problem("vdw:4,5,55").encode()
    solver = Solver(formula, with_proof=True)
    solver.conf_budget(50)
    assert solver.solve_limited() is None
    wait, go = os.pipe()
    if not (child := os.fork()):
        try:
            os.read(wait, 1)
            solver.solve([20, -21])
            os._exit(0 if solver.solve() is False and is_refutation(solver, formula) else 1)
        finally:
            os._exit(2)
    assert solver.solve() is False
    os.write(go, b"x")
    assert os.waitpid(child, 0)[1] == 0
    assert is_refutation(solver, formula)


def python(code, **keywords):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, timeout=200, **keywords)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
@pytest.mark.slow
def test_an_engine_out_of_memory_says_so_and_never_answers_again():
    done = python("""
import psutil, resource, lazysat
solver = lazysat.Solver(mapping=lazysat.Glide(10))
for first in range(1, 9):
    for last in range(11, 21):
        solver.add_repeating_clause([first, -9, last])
solver.extend_horizon(2)
assert solver.solve()
room = psutil.Process().memory_info().vms + (200 << 20)
resource.setrlimit(resource.RLIMIT_AS, (room, room))
solver.extend_horizon(40_000)
for _ in range(2):
    try:
        print(solver.solve())
    except (MemoryError, lazysat.LazysatError) as error:
        print(type(error).__name__, error)
solver.delete()
assert lazysat.Solver([[1]]).solve()
""")
    first, second = done.stdout.splitlines()
    assert (done.returncode, first.split()[0]) == (0, "MemoryError"), done
    assert "ran out of memory" in second


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda _: Formula.of([[1]], variables=10**12), "limit"),
        (lambda _: Formula.of([[1]], mapping="slide"), "a mapping is"),
        (lambda solver: solver.extend_horizon(9, [[(1, 2)]]), "expected a Symmetry"),
        (lambda solver: solver.conf_budget("9"), "budget"),
        (lambda solver: solver.set_callback(3), "callback"),
        (copy.deepcopy, "cannot be copied"),
        (pickle.dumps, "cannot be copied"),
    ],
)
def test_a_wrong_call_raises_our_error_and_changes_nothing(call, cause):
    solver = Solver([[1, 2]], mapping=Glide(2))
    with pytest.raises(LazysatError, match=cause):
        call(solver)
    assert (solver.solve([-1]), solver.get_model()) == (True, [-1, 2])


def test_a_mapping_may_be_spelled_out():
    assert Formula.of([[1]], mapping="glide:3").mapping == Glide(3)


def test_a_literal_past_every_limit_is_not_told_to_relax(tmp_path):
    (tmp_path / "f").write_text("p cnf 3 1\n4294967297 0\n")
    with pytest.raises(InputError, match="limit") as error:
        lazysat.read_dimacs(tmp_path / "f")
    assert "relaxed" not in str(error.value)


def test_far_apart_variables_are_as_good_as_near_ones():
    far = 9_000_000
    clauses = [[move(x, far * (abs(x) > 4)) for x in c] for c in problem("vdw:3,3,9").encode()]
    solver = Solver(clauses[1:], with_proof=True, mapping=Glide(1))
    assert solver.solve([2 * far]) == is_satisfiable(list(problem("vdw:3,3,9").encode())[1:])
    solver.add_clause(clauses[0])
    assert solver.solve() is False
    assert is_refutation(solver, clauses[1:] + clauses[:1])


@pytest.mark.parametrize("start", ["import lazysat", "import lazysat.cli.app as app"])
def test_another_platform_is_refused_in_words(start):
    use = "app.run(['vdw:3,3,9'])" if "app" in start else "lazysat.Solver"
    done = python(f"import sys; {start}; sys.platform = 'win32'; {use}")
    assert "runs on Linux and macOS" in done.stderr


def knapsack(bound):
    """At least so many of 14 items in a row, with no two neighbours, within a weight."""
    weights = {item: 2**40 + item**9 for item in range(1, 15)}
    clauses = [[-item, -item - 1] for item in range(1, 14)]
    most = sum(weights[item] for item in (1, 3, 5, 7, 9, 11)) + bound
    return Formula.of(clauses, atmost=[(weights, most)], atleast=[(list(weights), 6)])


def tilings(side):
    return Wang(JEANDEL_RAO, side, side, wrap=side == 6).encode()


@pytest.mark.parametrize(
    ("make", "size", "has_model"),
    [(knapsack, 0, True), (knapsack, -1, False), (tilings, 7, True), (tilings, 6, False)],
)
def test_weights_and_grids_go_on_after_ctrl_c(make, size, has_model, tmp_path):
    formula, interrupted = make(size), 0
    for line in (int(1.6**power) for power in range(6, 22)):
        with Solver(formula, with_proof=True, proof_format="slrat", slice_work=300) as solver:
            with ctrl_c_at(line) as came:
                solver.solve()
            interrupted += len(came)
            assert solver.solve() is has_model
            if not has_model:
                solver.write_proof(tmp_path / "proof", "slrat")
                assert check_proof(formula, tmp_path / "proof")
    assert interrupted >= 8


def weighed_pigeons():
    """Each of seven holes has room for any one of eight pigeons, and for no two."""
    holes = [{p * 7 + h: 2**40 + p * h for p in range(8)} for h in range(1, 8)]
    clauses = [range(p * 7 + 1, p * 7 + 8) for p in range(8)]
    return Formula.of(clauses, atmost=[(hole, 2**41 - 1) for hole in holes])


@pytest.mark.slow
@pytest.mark.parametrize("make", [weighed_pigeons, problem("packing:9,9,6").encode])
def test_cubes_with_weights_or_on_a_grid_resume(make, tmp_path):
    flags = {"workers": 1, "cube_conflicts": 50, "out": tmp_path, "verify": True}
    first = lazysat.solve(make(), conflict_limit=100, symmetry="none", **flags)
    with open_store(tmp_path) as store:
        (job,) = store.jobs()
    last = lazysat.solve(make(), symmetry="none", **flags)
    with open_store(tmp_path) as store:
        assert store.jobs() == {job}
    assert (first.status, last.status, last.verified) == ("UNKNOWN", "UNSAT", True)
