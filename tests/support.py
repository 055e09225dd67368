"""Oracles, random formulas and a way to run the command, for all tests."""

import csv
import itertools
import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import strategies as st
from pysat.solvers import Solver as Oracle

from lazysat import Formula, Glide, Symmetry, cli
from lazysat.testing.oracle import rows_of, truth_table
from lazysat.testing.strategies import formula_of

ROOT = Path(__file__).parent.parent
DATA = ROOT.parent / "shared" / "data"
FAULTS = DATA.parent / "faults"
needs_faults = pytest.mark.skipif(not FAULTS.exists(), reason="the shared faults are absent")
COUNTER = "aag 5 0 2 1 3\n2 3\n4 10\n6\n6 2 4\n8 3 5\n10 7 9\n"  # it is bad in frame 3
MODES = {
    "native": {"mode": "native"},
    "eager": {"mode": "eager"},
    "watched": {"mode": "lazy", "watch": "all"},
    "lazy": {"mode": "lazy"},
}

# Vectors start empty anyway. These make every rare path run within a few dozen conflicts.
TINY = {
    "restart_interval": 2,
    "reduce_interval": 5,
    "weighted_life": 3,
    "tier2_life": 7,
    "core_lbd": 1,
    "tier2_lbd": 3,
    "scan_interval": 1,
    "scan_depth": 9.0,
    "scan_backoff": 2,
    "woken_life": 3,
    "generator_life": 4,
    "life_growth": 1.1,
    "watch_size": 2,
    "shared_size": 3,
    "slice_work": 300,
    "mode_interval": 3,
    "rephase_interval": 2,
    "vivify_effort": 5.0,
    "generator_size": 20,
    "window_after": 2,
}

seeds = st.integers(0, 2**32).map(random.Random)


def variants(values, quick=("lazy",)):
    """As parameters. The default run has the quick ones, and CI the others too."""
    return [v if v in quick else pytest.param(v, marks=pytest.mark.variant) for v in values]


def shared(folder):
    """The rows of a shared folder's answers, as parameters that skip where it is absent."""
    if not (DATA / folder).exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason="the shared data is absent"))]
    with open(DATA / folder / "answers.tsv") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [pytest.param(row, id=next(iter(row.values())), marks=pytest.mark.slow) for row in rows]


_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.support", "lazysat.cli.app", "lazysat.tasks.solve"])


def _as_program(arguments, folder, cwd, environment):
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        os.dup2(os.open(folder / name, os.O_RDWR | os.O_CREAT), number)
        setattr(sys, name, open(number, "w" if number else "r", closefd=False))  # noqa: SIM115
    sys.argv = ["lazysat", *arguments]
    cli.main()


def lazysat(*arguments, cwd=".", **keywords):
    """Run the command. Without other keywords it is forked, which saves the second to start."""
    arguments = list(map(str, arguments))
    if keywords:
        command, text = (
            [sys.executable, "-m", "lazysat"],
            not isinstance(keywords.get("input"), bytes),
        )
        keywords |= {"capture_output": True, "text": text, "timeout": 300, "cwd": cwd}
        return subprocess.run(command + arguments, **keywords)
    with tempfile.TemporaryDirectory() as name:
        given = arguments, Path(name), os.path.abspath(cwd), dict(os.environ)
        child = _FORKS.Process(target=_as_program, args=given)
        child.start()
        child.join(300)
        child.kill()
        outputs = (Path(name, stream).read_text() for stream in ("stdout", "stderr"))
        return subprocess.CompletedProcess(arguments, child.exitcode, *outputs)


def brute_force(clauses, variables):
    """Every model, as a tuple of literals."""
    table, names = truth_table(rows_of(clauses), variables), range(1, variables + 1)
    found = (number for number in range(1 << variables) if table >> number & 1)
    return {tuple(v if number >> v - 1 & 1 else -v for v in names) for number in found}


def not_implied(clauses, candidates):
    with Oracle(name="m22", bootstrap_with=clauses) as oracle:
        return [c for c in candidates if oracle.solve([-literal for literal in c])]


def is_satisfiable(clauses):
    with Oracle(name="m22", bootstrap_with=clauses) as oracle:
        return oracle.solve()


def move(literal, by):
    return literal + by if literal > 0 else literal - by


def signed(rng, variables):
    return [rng.choice([1, -1]) * variable for variable in variables]


def random_options(rng, **fixed):
    options = {
        **rng.choice([*MODES.values(), MODES["lazy"], {"mode": "eager", "filters": False}]),
        **(TINY if rng.random() < 0.7 else {}),
        "search": rng.choice(["activity", "weighted"]),
        "eager_add": rng.choice(["restart", "search"]),
        "generators_first": rng.choice([None, None, None, False, True]),
        "narrowing": rng.random() < 0.15,
        "kept_roots": rng.choice([0, 8]),
        "tracking": "activation" if rng.random() < 0.15 else "bit",
        "eliminate_interval": rng.choice([0, 1, 1, 4]),
        "chrono_jump": rng.choice([0, 0, 1]),
        "threads": 2 if rng.random() < 0.15 else 1,
        "split": rng.choice(["first", "better", "scan", "none"]),
        "seed": rng.randrange(5),
        "look_after": rng.choice([0, 0, 1, 4]),
        "pattern_size": rng.choice([2, 3]),
        "generator_size": rng.choice([-1, -1, 20]),
        "scan_interval": rng.choice([-1, 1]),
        "use_worth": rng.choice([0.1, 1.5, 100]),
        "line_length": rng.choice([2, 5, 64]),
        "check": True,
    }
    return options | fixed


def repeating_formula(rng, n, satisfiable=None):
    """One of `lazysat.testing`'s with a glide or a scale, and its declarations as options."""
    kinds = [rng.choice(["glide", "glide", "glide", "scale"]), *["small"] * (rng.random() < 0.8)]
    satisfiable = rng.random() < 0.5 if satisfiable is None else satisfiable
    formula = formula_of(rng.randint, n, kinds, satisfiable)
    mapping = "auto" if rng.random() < 0.1 else formula.mapping
    symmetry = "auto" if rng.random() < 0.3 else list(formula.symmetries)
    return rng.sample(list(formula), len(formula)), {"mapping": mapping, "symmetry": symmetry}


def pigeonhole(holes):
    pigeons = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    pairs = itertools.combinations(pigeons, 2)
    return pigeons + [
        [-a, -b] for first, second in pairs for a, b in zip(first, second, strict=True)
    ]


def orbit(clause, generators, most=None):
    """All of it, or more than `most` clauses of it."""
    found = [frozenset(clause)]
    seen = set(found)
    for known in itertools.islice(found, None if most is None else most + 1):
        for images in generators:
            image = frozenset(images.get(abs(x), abs(x)) * (1 if x > 0 else -1) for x in known)
            if image not in seen:
                seen.add(image)
                found.append(image)
    return list(map(sorted, found))


def group_formula(rng, satisfiable=None):
    """One of `lazysat.testing`'s with a large group, perhaps renamed."""
    n, kinds = rng.randint(18, 36), ["large", *["glide"] * (rng.random() < 0.1)]
    satisfiable = rng.random() < 0.5 if satisfiable is None else satisfiable
    formula = formula_of(rng.randint, n, kinds, satisfiable)
    names = {v: v for v in range(1, n + 1)}
    if rng.random() < 0.4 and not formula.mapping:
        names = dict(enumerate(signed(rng, rng.sample(range(1, n + 1), n)), 1))
    names |= {-v: -name for v, name in names.items()}
    clauses = [[names[x] for x in clause] for clause in formula]
    cycles = ([[names[x] for x in cycle] for cycle in s.cycles] for s in formula.symmetries)
    mapping = formula.mapping or rng.choice(["auto", "none", Glide(rng.randint(4, 5))])
    declared = {"mapping": mapping, "symmetry": list(map(Symmetry, cycles))}
    return Formula.of(clauses, variables=n), declared


def group_options(rng, **fixed):
    options = {
        "search": "weighted" if rng.random() < 0.1 else "activity",
        "turn_conflicts": rng.choice([1, 2, 100]),
        "most_elements": rng.choice([3, 1300, 1300]),
        **{key: rng.random() < 0.85 for key in ("matching", "conjugates", "group_search")},
    }
    return random_options(rng, **options | fixed)


def spelled_out(formula):
    """Its clauses, and for each constraint those that forbid any k + 1 of its literals."""
    subsets = (itertools.combinations(literals, k + 1) for literals, k in formula.atmost)
    return [*formula, *([-x for x in subset] for subset in itertools.chain(*subsets))]


def zarankiewicz(n, ones):
    """An n by n matrix with so many ones, and no four at the corners of a rectangle."""
    pairs = list(itertools.combinations(range(n), 2))
    clauses = [
        [-(r * n + c + 1) for r in rows for c in columns] for rows in pairs for columns in pairs
    ]
    return Formula.of(clauses, atmost=[(range(-1, -n * n - 1, -1), n * n - ones)])


def python(code, **keywords):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **keywords)


def ends_in_time(code):
    """In a process of its own, as nothing else can end a kernel."""
    done = python(f"import signal; from lazysat import *; signal.alarm(60)\n{code}")
    assert done.returncode == 0, done
