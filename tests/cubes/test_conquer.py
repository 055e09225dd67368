import collections
import contextlib
import json
import random
import sqlite3
from concurrent.futures import Future

import pytest
from hypothesis import given

from lazysat import Glide, Options, Symmetry, check_proof, number, problem, solve
from lazysat.cubes import conquer, worker
from lazysat.cubes.job import Job
from lazysat.cubes.sizing import Batch
from lazysat.cubes.tree import Tree
from lazysat.cubes.window_tasks import WindowTasks
from lazysat.model.formula import Formula
from lazysat.model.log_format import LEMMA_HEAD
from lazysat.search.windows.stage import Tally
from lazysat.storage.best_colouring import save_colouring
from lazysat.storage.database import open_store
from tests.cli.test_commands import HARD, start
from tests.cluster import wait_until
from tests.lab.test_experiment import stored
from tests.support import (
    brute_force,
    group_formula,
    group_options,
    is_satisfiable,
    lazysat,
    random_options,
    repeating_formula,
    seeds,
    signed,
)


class Done(Future):
    status = "finished"


class Workers:
    """Stands in for Dask's client: workers in this process, which now and then forget."""

    def __init__(self, rng):
        self.rng, self.threads = rng, rng.choice([2, 2, 6])

    def scheduler_info(self, n_workers):
        running = {"status": "running", "last_seen": 0}
        threads = {"a": 1, "b": self.threads}
        return {"workers": {name: running | {"nthreads": n} for name, n in threads.items()}}

    def sync(self, work, callback_timeout):
        return work()

    def run(self, function, *arguments, **_):
        function(*arguments)

    def submit(self, function, task, **_):
        if self.rng.random() < 0.03:
            worker._seats.pop(task.seat, None)
        future = Done()
        future.set_result(function(task))
        return future


@given(seeds)
def test_open_and_refuted_cubes_always_cover_the_space_once(rng):
    tree, refuted, n = Tree(), [], 8
    while (cube := tree.take()) is not None:
        free = [v for v in range(1, n + 1) if v not in map(abs, cube)]
        is_join = any(done[: len(cube)] == cube for done in refuted)
        if rng.random() < 0.1:
            tree.give_back(cube)
        elif free and not is_join and rng.random() < 0.5:
            tree.split(
                cube, tuple(signed(rng, rng.sample(free, rng.randint(0, min(3, len(free))))))
            )
        else:
            tree.refute(cube)
            refuted += [] if is_join else [cube]
        leaves = [c for c in tree.leaves() if not any(done[: len(c)] == c for done in refuted)]
        covered = [m for c in leaves + refuted for m in brute_force([[x] for x in c], n)]
        assert len(covered) == len(set(covered)) == 2**n
    assert not tree.leaves()
    assert tree.share_done == 1


@pytest.mark.slow
def test_cubes_give_the_one_thread_answer_with_a_proof_though_stopped(monkeypatch, tmp_path):
    monkeypatch.setattr(conquer, "_ROLL_CALL", 0)
    seen = collections.Counter()
    for seed in range(40):
        rng = random.Random(seed)
        monkeypatch.setattr(
            conquer, "dask_client", lambda *_, r=rng: contextlib.nullcontext(Workers(r))
        )
        clauses, declared = repeating_formula(rng, rng.randint(20, 36))
        options = random_options(rng, cube_conflicts=rng.choice([1, 3, 10]), **declared)
        if seed % 3 == 0:
            clauses, declared = group_formula(rng)
            if seed % 2:
                clauses, declared = list(problem("pigeonhole:5,4").encode()), {}
            options = group_options(rng, cube_conflicts=2, filters=True, **declared)
        found, turns = None, 0
        while found is None:
            job = Job(Formula.of(clauses), Options(**options), True)
            conquest = conquer.Conquest(job, lambda *_, r=rng: r.random() < 0.03)
            found, turns = conquest.run(None, None, tmp_path), turns + 1
        answer = found.model is not None
        assert answer == is_satisfiable(clauses), seed
        if not answer:
            form = "slrat" if seed % 3 == 0 else rng.choice(["lrat", "slrat"])
            (tmp_path / "proof").write_bytes(
                b"".join(found.proof(found.search.inputs.whole(), form).chunks())
            )
            assert check_proof(clauses, tmp_path / "proof"), seed
        seen[answer, turns > 1] += 1
    assert len(seen) == 4


@given(seeds)
def test_a_batch_splits_ahead_and_leaves_the_cubes_that_it_has_no_budget_for(rng):
    tree, tried, ahead = Tree(), [], rng.randint(0, 30)

    def attempt(cube, conflicts):
        tried.append((cube, conflicts))
        path = (len(cube) + 1, len(cube) + 2)
        tree.split(cube, path)
        return path, conflicts

    Batch(((), (-9,)), 400, ahead).run(attempt)
    assert max(ahead, 3) <= tree.waiting <= max(ahead + 1, 3)
    assert tried[0] == ((), 400)
    assert all(conflicts < 40 and cube != (-9,) for cube, conflicts in tried[1:])


def attempted(job, cube, cores):
    task = worker.Assignment("", 0, job, [cores[:0], cores, cores[:0]], Batch((cube,), 10**6))
    return worker.Seat(job).conquer(task)[0]


def test_the_image_of_a_refuted_cube_is_not_solved_again():
    formula, nothing = problem("vdw:4,6,73").encode(), Formula.of([]).literals
    job = Job(formula, Options(generator_size=2), False)

    def attempt(cube, cores=nothing):
        result = attempted(job, cube, cores)
        assert result.answer is False
        return result

    first = attempt((33, 34, -35, 36))
    assert len(first.core) > LEMMA_HEAD
    assert attempt((41, 40, -39, 38)).statistics["conflicts"] > 100
    assert attempt((41, 40, -39, 38), first.core).statistics["conflicts"] <= 1


def stored_cubes(folder):
    if not (folder / "results.sqlite").exists():
        return []
    connection = sqlite3.connect(folder / "results.sqlite")
    with contextlib.closing(connection), contextlib.suppress(sqlite3.OperationalError):
        return connection.execute("SELECT number, cube, seconds FROM cubes").fetchall()
    return []


@pytest.mark.slow
def test_a_lost_worker_and_a_killed_command_leave_the_answer_right(cluster, tmp_path):
    spec, proof = "vdw:3,10,97", tmp_path / "proof"
    flags = ["--scheduler", cluster.address, "--out", tmp_path, "--cube-conflicts", 100]
    arguments = [spec, proof, "--proof-format", "lrat", *flags]
    with start(*arguments) as process:
        wait_until(lambda: len(stored_cubes(tmp_path)) > 10)
        cluster.workers[0].kill()
        wait_until(lambda: len(stored_cubes(tmp_path)) > 60)
        process.kill()
    before = stored_cubes(tmp_path)
    assert not proof.exists()
    assert lazysat(*arguments).returncode == 20
    assert stored_cubes(tmp_path)[: len(before)] == before
    assert lazysat("check", spec, proof).returncode == 0


@pytest.mark.slow
def test_local_workers_find_a_model(tmp_path):
    done = lazysat(
        "vdw:4,6,72", "--workers", 2, "--cube-conflicts", 300, "--json", "--out", tmp_path
    )
    instance = problem("vdw:4,6,72")
    assert instance.verify(instance.decode(json.loads(done.stdout)["model"]))
    assert (done.returncode, done.stderr) == (10, "")


@pytest.mark.slow
def test_cubes_made_under_other_chains_are_not_trusted(tmp_path):
    chains, flags = tmp_path / "a.chains", ["--workers", 1, "--cube-conflicts", 50]
    arguments = ["vdw:4,5,54", *flags, "--out", tmp_path, "--mapping", chains]
    chains.write_text("\n".join(" ".join(map(str, range(first, 55, 3))) for first in (1, 2, 3)))
    assert lazysat(*arguments, "--conflict-limit", 200).returncode == 0
    before = stored_cubes(tmp_path)
    chains.write_text(" ".join(map(str, range(1, 55))))
    done = lazysat(*arguments)
    assert (done.returncode, "starts afresh" in done.stderr) == (10, True)
    assert set(before) < set(stored_cubes(tmp_path))


def test_a_job_is_named_by_content(tmp_path):
    def name(**options):
        return Job(Formula.of([[1, 2]]), Options(**options), False).name()

    choices = [
        {},
        {"mapping": Glide(chains=[[1, 2]])},
        {"mapping": Glide(chains=[[2, 1]])},
        {"symmetry": [Symmetry([(1, 2)])]},
        {"symmetry": [Symmetry([(1, -2)])]},
        {"non_symmetric": Formula.of([[1]])},
        {"non_symmetric": Formula.of([[2]])},
        {"tracking": "activation"},
    ]
    assert len({name(**choice) for choice in choices + choices}) == len(choices)


@pytest.mark.parametrize("command", ["solve", "experiment"])
@pytest.mark.slow
def test_a_lost_scheduler_is_one_message(cluster, tmp_path, command):
    suite = tmp_path / "suite.toml"
    suite.write_text(f"problems = ['{HARD}']\nseeds = 9\ntime-limit = 0.1\n[configurations.a]")
    what = [HARD, "--cube-conflicts", 100] if command == "solve" else [suite]
    with start(command, *what, "-q", "--scheduler", cluster.address, "--out", tmp_path) as process:
        wait_until(lambda: stored_cubes(tmp_path) or stored(tmp_path))
        cluster.processes[0].kill()
        errors = process.communicate(timeout=100)[1]
    assert (process.returncode, errors.count("\n")) == (1, 1), errors
    assert "is lost" in errors


@pytest.mark.slow
def test_a_large_formula_draws_no_warning_from_dask(tmp_path):
    done = lazysat("vdw:3,3,1500", "--workers", 1, "-q", "--out", tmp_path)
    assert (done.returncode, done.stderr) == (20, "")


def test_a_cube_falls_at_once_if_the_group_maps_a_refuted_one_onto_it():
    formula, nothing = problem("schur:4,45").encode(), Formula.of([]).literals
    job = Job(formula, Options(recent_generators=0), False)

    def attempt(colours, cores=nothing):
        cube = tuple(4 * number + colours[number % 4] for number in (0, 1, 2, 3, 4, 6, 9))
        return attempted(job, cube, cores)

    first = attempt((1, 2, 3, 4))
    assert attempt((3, 1, 4, 2)).statistics["conflicts"] > 20
    assert attempt((3, 1, 4, 2), first.core).statistics["conflicts"] <= 1


@pytest.mark.parametrize("mode", ["lazy", "eager"])
def test_a_number_is_certified_by_cubes_and_windows_though_stopped(mode, monkeypatch, tmp_path):
    client = contextlib.nullcontext(Workers(random.Random(0)))
    monkeypatch.setattr(conquer, "dask_client", lambda *_: client)
    options = {"workers": 3, "out": tmp_path, "verify": True, "mode": mode}
    options |= {"cube_conflicts": 60, "window_after": 20}
    colouring = solve("vdw:3,8,57").model
    save_colouring(tmp_path, "vdw:3,8", 57, problem("vdw:3,8,57").decode(colouring))
    assert number("vdw:3,8", conflict_limit=500, **options).number is None
    result = number("vdw:3,8", **options)
    assert (result.number, result.verified) == (58, True)
    assert check_proof(problem("vdw:3,8,58").encode(), tmp_path / "refutation.lrat")
    with open_store(tmp_path / "cubes-58") as store:
        rows = [row for job in store.jobs() for row in store.cubes(job)]
    assert any(row["path"] == [0] and row["core"] for row in rows)


@given(seeds)
def test_windows_that_ran_out_are_tried_again_later_with_a_larger_budget(rng):
    window_tasks, conflicts, budgets = WindowTasks([5, 2], [4] * 20, Options()), 20000, []
    while not window_tasks.are_done:
        conflicts += 10000
        if window_task := window_tasks.take(rng.randint(1, 4), conflicts):
            budgets.append(window_task.conflicts)
            window_tasks.finish(
                window_task, Tally(timeouts=window_task.conflicts < 10000, misses=1)
            )
    assert budgets[:2] == [4000, 4000]
    assert min(budgets[2:]) > 20000


@given(seeds)
def test_each_pattern_is_dealt_once_a_stage_in_any_order_of_results_and_losses(rng):
    margins, widths = [9, 5, 2], sorted(rng.randint(3, 9) for _ in range(60))
    window_tasks, out, tried = WindowTasks(margins, widths, Options()), [], []
    while not window_tasks.are_done:
        while len(out) < 12 and (window_task := window_tasks.take(12, 10**4)):
            out.append(window_task)
        if not out:
            continue
        window_task = out.pop(rng.randrange(len(out)))
        if rng.random() < 0.2:
            window_tasks.give_back(window_task)
        else:
            tried += [(window_task.margin, number) for number in window_task.patterns]
            window_tasks.finish(
                window_task, Tally(conflicts=10**4, cores=[[]] * len(window_task.patterns))
            )
    assert sorted(tried) == sorted((margin, n) for margin in margins for n in range(60))


def test_stored_cubes_keep_the_counter_that_a_long_constraint_had():
    job = Job(Formula.of([[1, 2]], atmost=[(range(1, 301), 150)]), Options(), False)
    basis, sizes = job.basis(lambda: False), []
    for own in basis, {key: basis[key] for key in basis.keys() - {"long_counters"}}:
        (search := job.bound_to(own).search()).load()
        sizes.append(search.engine.size)
    assert sizes == [300, 300 + 150 * 150]


@pytest.fixture
def in_process(monkeypatch):
    workers = contextlib.nullcontext(Workers(random.Random(0)))
    monkeypatch.setattr(conquer, "dask_client", lambda *_: workers)
    monkeypatch.setattr(conquer, "_ROLL_CALL", 0)


def jobs_in(folder):
    with open_store(folder) as store:
        return store.jobs()


def test_cubes_are_checked_by_default_while_their_log_is_within_its_bound(
    in_process, tmp_path, caplog
):
    def run(folder, **keywords):
        result = solve(
            "vdw:4,4,35", workers=1, out=tmp_path / folder, cube_conflicts=30, **keywords
        )
        return result.status, result.verified, len(jobs_in(tmp_path / folder))

    assert run("whole") == run("whole", verify=True) == ("UNSAT", True, 1) and not caplog.text
    assert run("cut", log_limit=0) == run("cut") == ("UNSAT", False, 1)
    assert "not checked" in caplog.text
    assert run("cut", verify=True) == run("cut", verify=True) == ("UNSAT", True, 2)


@pytest.mark.parametrize("verify", [None, False])
@pytest.mark.parametrize(("spec", "jobs"), [("pigeonhole:6,5", 2), ("vdw:4,4,35", 1)])
def test_a_releases_unchecked_cubes_under_a_group_are_done_again(
    in_process, tmp_path, spec, jobs, verify
):
    solve(spec, workers=1, out=tmp_path, verify=False)
    with open_store(tmp_path) as store:
        name = f"basis {store.jobs().pop()}"
        store.set_note(name, {k: v for k, v in store.note(name).items() if k != "release"})
    for _ in range(2):
        assert solve(spec, workers=1, out=tmp_path, verify=verify).status == "UNSAT"
        assert len(jobs_in(tmp_path)) == jobs
