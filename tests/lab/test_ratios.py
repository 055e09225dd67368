"""Ratios and their intervals, on runs whose true ratio is known."""

import random

import pytest

from lazysat.lab.ratios import ratios
from lazysat.lab.summary import disturbed


def run(configuration, problem, seed, seconds, status="UNSAT"):
    names = {"configuration": configuration, "problem": problem, "seed": seed}
    return names | {"seconds": seconds, "status": status, "time_limit": 10}


def noisy_runs(rng, true, problems, seeds):
    for problem in range(problems):
        size, own = rng.lognormvariate(0, 2), rng.lognormvariate(0, 0.3 * (problems > 1))
        for seed in range(seeds):
            yield run("lazy", str(problem), seed, size * own * rng.lognormvariate(0, 0.2) / true)
            yield run("native", str(problem), seed, size * rng.lognormvariate(0, 0.2))


@pytest.mark.parametrize(("problems", "seeds"), [(1, 3), (1, 10), (4, 1), (8, 3)])
@pytest.mark.slow
def test_the_interval_holds_the_true_ratio_nineteen_times_in_twenty(problems, seeds):
    rng = random.Random(1)
    found = [ratios(noisy_runs(rng, 2, problems, seeds))[0] for _ in range(300)]
    assert 0.91 <= sum(row["low"] <= 2 <= row["high"] for row in found) / 300 <= 0.995


@pytest.mark.parametrize(("true", "verdict"), [(3, "faster"), (1, "tie"), (1 / 3, "slower")])
def test_the_verdict_follows_the_interval_whatever_the_order(true, verdict):
    runs = list(noisy_runs(random.Random(0), true, 8, 3))
    assert [row["verdict"] for row in ratios(runs)] == [verdict, "baseline"]
    assert ratios(runs[::-1])[::-1] == ratios(runs)


def test_a_time_out_counts_with_its_limit_and_two_say_nothing():
    runs = [run("native", "a", 0, 10.4, "TIMEOUT"), run("lazy", "a", 0, 2)]
    runs += [run(name, "b", 0, 10, "TIMEOUT") for name in ("native", "lazy")]
    runs += [run("native", "c", 0, 1), run("lazy", "c", 0, 0.1, "CRASH")]
    row = ratios(runs)[1]
    assert (row["ratio"], row["pairs"], row["timed_out"]) == (pytest.approx(5), 1, 1)
    assert (row["low"], row["verdict"]) == (None, "too few runs to tell")


def test_a_tie_does_not_hide_a_win_and_a_loss():
    times = {"SAT": 4.0, "UNSAT": 0.25}
    runs = [
        {"problem": status, "seed": 0, "configuration": name, "status": status, "seconds": seconds}
        for status in times
        for name, seconds in (("native", 1.0), ("lazy", times[status]))
    ]
    row = ratios(runs)[1]
    assert [row[key] for key in ("ratio", "on_sat", "on_unsat")] == pytest.approx([1, 0.25, 4])
    assert disturbed(run | {"cpu_seconds": 1.0} for run in runs) and not disturbed(runs)
