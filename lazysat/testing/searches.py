"""A campaign of formulas with known answers, hard enough for every search to take part.

`check_sound` asks an oracle, and so needs small formulas, which the first search answers at once.
Here the checker verifies every step, and each answer is known.
"""

import collections
import contextlib
import functools
import importlib
import io
import json
import random
from pathlib import Path
from typing import Any

import attrs

from lazysat.checker.lrat import check_proof
from lazysat.checker.standalone import first_fault
from lazysat.cli.app import run
from lazysat.errors import InputError, logger
from lazysat.formats.dimacs_writer import write_dimacs, write_verbatim
from lazysat.options import Options
from lazysat.solver import Solver
from lazysat.system.folders import temporary_folder
from lazysat.tasks.functions import solve
from lazysat.tasks.results import STATUS
from lazysat.testing.cases import WRITINGS, Case, draw_case
from lazysat.testing.oracle import holds, rows_of
from lazysat.testing.watchdog import watched

Reply = dict[str, Any]  # with the keys of `solve --json`

# The least share of the cases that each must answer. A shorter campaign is too small to tell.
SHARES = {
    "ordinary": 0.3,
    "whole-constraints": 0.04,
    "recovered constraints": 0.03,
    "breaking": 0.04,
    "symmetric-models": 0.01,
    "local": 0.03,
    "late detection": 0.02,
}
_LEAST_CASES = 400
_CONFLICTS = 30_000  # after which a case counts as unanswered


def _by_command(case: Case, options: dict[str, Any], folder: Path) -> Reply:
    write_dimacs(case.whole(), folder / "formula")
    arguments = ["solve", str(folder / "formula"), "--json", "--quiet"]
    proving = ["--verify", f"--proof={folder / 'proof'}", "--proof-format=slrat"]
    arguments += proving if case.model is None else ["--no-verify"]
    for name, value in Options.of(options).changed().items():
        flag = name.replace("_", "-")
        is_switch = isinstance(value, bool)
        arguments.append(f"--{'no-' * (not value)}{flag}" if is_switch else f"--{flag}={value}")
    with (
        open(folder / "answer", "w") as file,
        contextlib.redirect_stdout(file),
        contextlib.redirect_stderr(io.StringIO()) as errors,
    ):
        status = run(arguments)
    logger.handlers.clear()
    if status in (1, 2):
        raise AssertionError(errors.getvalue())
    return json.loads((folder / "answer").read_text())


def _by_function(case: Case, options: dict[str, Any], folder: Path) -> Reply:
    proving: Any = {"verify": True, "proof": folder / "proof", "proof_format": "slrat"}
    checking = {"verify": False} if case.model else proving
    return attrs.asdict(solve(case.whole(), **options, **checking))


def _by_solver(case: Case, options: dict[str, Any], folder: Path) -> Reply:
    """Where the options allow it, the later clauses come after a call under assumptions."""
    most = options["conflict_limit"]
    options = options | {"conflict_limit": None}  # with one, it would look at the formula at once
    with Solver(case.formula, with_proof=case.model is None, **options) as solver:
        solver.conf_budget(most)
        assumed = [clause[0] for clause in case.later] * (not options.get("break_symmetry"))
        if assumed and solver.solve_limited(assumed) is False:
            raise AssertionError("UNSAT under assumptions that the model satisfies")
        solver.append_formula(case.later)
        answer, verified = solver.solve_limited(), False
        if answer is False and case.model is None:
            solver.write_proof(folder / "proof", "slrat")
            verified = bool(check_proof(case.whole(), folder / "proof"))
        found = {"status": STATUS[answer], "model": solver.get_model(), "verified": verified}
        return found | solver.setup() | {"statistics": solver.accum_stats()}


def _draw_options(rng: random.Random, case: Case) -> dict[str, Any]:
    """The defaults, or short waits, so that all searches start within a few hundred conflicts."""
    options: dict[str, Any] = {"seed": rng.randrange(1000), "conflict_limit": _CONFLICTS}
    options["check"] = True
    if rng.random() < 3 / 4:
        options["mode"] = rng.choice(["lazy", "lazy", "lazy", "eager", "native"])
        options["turn_conflicts"] = rng.choice([2, 10, 30])
        options["look_after"] = rng.choice([0, 20, 200])
        options["detect_after"] = rng.choice([20, 200])
        changes: list[dict[str, bool]] = [{}, {"break_symmetry": True}, {"symmetric_models": False}]
        options |= rng.choices(changes, [2, 2, 1])[0]
        if rng.random() < 3 / 4:  # local search would answer first, and cannot show a wrong UNSAT
            options["searches"] = "ordinary,whole-constraints,breaking,symmetric-models"
        is_counted = bool(case.formula.atmost)
        if rng.random() < (1 + is_counted) / 4 and case.model:  # these two seldom answer first
            options.pop("break_symmetry", None)
            options["searches"] = "whole-constraints" if is_counted else "symmetric-models"
            options["conflict_limit"] = _CONFLICTS // 10
    return options


def _credits(answer: Reply, writing: str) -> list[str]:
    """The keys of `SHARES` that the answer counts for."""
    counts, by = answer["cardinality"], answer["answered_by"]
    names = {"breaking": "breaking", "symmetric model": "symmetric-models", "local search": "local"}
    name = names.get(by, "ordinary")
    is_whole = by == "images" and any(counts.values())
    found = ["whole-constraints" if is_whole else name]
    found += ["recovered constraints"] * (counts["recovered"] > 0 and found != ["ordinary"])
    return found + ["late detection"] * (writing == "shuffled" and answer["group"] is not None)


def _run_case(overrides: dict[str, Any], seed: int) -> list[str]:
    """What it counts for."""
    logger.disabled = True  # in the watched process alone
    rng, writing = random.Random(seed), WRITINGS[seed % len(WRITINGS)]
    route = (_by_command, _by_function, _by_solver)[seed % 3]
    case = draw_case(rng, writing)
    options = _draw_options(rng, case) | overrides
    try:
        with temporary_folder() as folder:
            answer = route(case, options, Path(folder))
            if answer["status"] == "UNSAT" and case.model is None:
                write_verbatim(case.whole(), formula := f"{folder}/formula")
                if fault := first_fault(formula, f"{folder}/proof"):
                    raise AssertionError(f"the second checker refuses the certificate: {fault}")
        status, whole = answer["status"], case.whole()
        if status == "SAT" and not holds(rows_of(whole) + whole.atmost, answer["model"]):
            raise AssertionError("the model is none")
        if status == "UNSAT" and not (case.model is None and answer["verified"]):
            raise AssertionError("a wrong UNSAT" if case.model else "an UNSAT with no certificate")
    except Exception as error:
        error.add_note(f"on {case.name}, {writing}, {route.__name__[4:]}, with {options}")
        raise
    hard = ["100 conflicts or more"] * (answer["statistics"]["conflicts"] >= 100)
    return ["cases", status, *hard, *(_credits(answer, writing) if status != "UNKNOWN" else ())]


def campaign(
    cases: int = 1000, first_seed: int = 0, patience: float = 120, **options: Any
) -> dict[str, int]:
    """Solve so many seeded cases, and count them by answer and by the search that answered.

    An `AssertionError` names the seed of a wrong answer, or of a case that takes over `patience`
    seconds. With no options, which replace the drawn ones, each search must answer its share too.

    >>> campaign(cases=2)["SAT"] > 0
    True
    """
    if not isinstance(cases, int) or cases < 1:
        raise InputError(f"a campaign needs a whole number of cases, not {cases!r}")
    for module in ("tasks.solve", "proof.every_step"):  # to compile is not to hang
        importlib.import_module(f"lazysat.{module}")
    seeds, counts = range(first_seed, first_seed + cases), collections.Counter[str]()
    for credits in watched(functools.partial(_run_case, options), seeds, patience):
        counts.update(credits)
    for name, share in SHARES.items() if cases >= _LEAST_CASES and not options else ():
        if counts[name] < share * cases:
            raise AssertionError(f"{name} answered {counts[name]} of {cases}, under {share:.0%}")
    return dict(counts)
