"""Refutations that rest on repetition are checked by default, and a failed check gives no UNSAT."""

import errno
import json
import os
import random
from pathlib import Path

import attrs
import numpy as np
import pytest

import lazysat
from lazysat import Formula, LazysatError, problem
from lazysat.analysis import analysis
from lazysat.checker.lrat import Checker
from lazysat.cli.app import run
from lazysat.proof.proof import Proof
from lazysat.testing.cases import precoloured
from tests.support import COUNTER, zarankiewicz

CALLS = {
    "solve": lambda **keywords: lazysat.solve("vdw:3,4,18", **keywords),
    "group": lambda **keywords: lazysat.solve("pigeonhole:6,5", **keywords),
    "breaking": lambda **keywords: lazysat.solve("ramsey:3,4,9", break_symmetry=True, **keywords),
    "number": lambda **keywords: lazysat.number("vdw:3,4", **keywords),
    "bmc": lambda **keywords: lazysat.bmc("counter.aag", 2, **keywords),
    "witness": lambda **keywords: lazysat.bmc("counter.aag", 5, **keywords),
    "width": lambda **keywords: lazysat.antibandwidth(
        [(i, (i + 1) % 7) for i in range(7)], **keywords
    ),
    "optimum": lambda **keywords: lazysat.optimum(
        Formula.of(list(zarankiewicz(4, 0)), maximise=range(1, 17)), **keywords
    ),
}
ANSWERS = "status", "number", "frame", "width", "best"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "counter.aag").write_text(COUNTER)
    return tmp_path


def answer(result):
    return [getattr(result, key, None) for key in ANSWERS]


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_the_check_is_made_unless_it_is_turned_off(call, monkeypatch):
    checked = call()
    assert checked.verified and checked.check_seconds > 0
    monkeypatch.setattr("lazysat.proof.log.Log.write", None)
    monkeypatch.setattr("lazysat.checker.premises.premises_of", None)
    unchecked = call(verify=False)
    assert (answer(unchecked), unchecked.verified) == (answer(checked), False)
    assert unchecked.check_seconds == 0


def test_ordinary_cdcl_is_checked_on_request_only(monkeypatch):
    plain = {"mapping": "none", "symmetry": "none"}
    assert lazysat.solve("vdw:3,4,18", verify=True, **plain).verified
    monkeypatch.setattr("lazysat.proof.log.Log.write", None)
    for options in plain, {"mode": "native"}:
        assert not lazysat.solve("vdw:3,4,18", **options).verified


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_failed_check_is_answered_by_native_search(call, monkeypatch, caplog):
    right = call()
    monkeypatch.setattr(Checker, "take_words", lambda self, _: self._check(b"", BAD_STEP, 9))
    result = call()
    assert (answer(result), result.verified) == (answer(right), False)
    assert "fault of its own" in caplog.text
    with pytest.raises(LazysatError, match="fails its check"):
        call(verify=True)


BAD_STEP = np.array([3, 10**9, 0, 0])  # the empty clause, with no hint


@pytest.fixture
def wrongly_refuted(monkeypatch):
    """The file `f` has a model, but is refuted, as its units are taken for symmetric."""
    read = analysis.ranges_in

    def ranges_in(*arguments):
        ranges = read(*arguments)
        return attrs.evolve(ranges, symmetric=ranges.symmetric | ranges.symmetric.any())

    monkeypatch.setattr(analysis, "ranges_in", ranges_in)
    drawn = (precoloured(random.Random(seed)).formula for seed in range(99))
    lazysat.write_dimacs(
        next(f for f in drawn if lazysat.solve(f, verify=False).status == "UNSAT"), "f"
    )
    return ["solve", "f", "--json"]


def test_a_wrong_refutation_never_reaches_the_user(wrongly_refuted, capsys):
    assert run(wrongly_refuted) == 10
    said = capsys.readouterr()
    assert json.loads(said.out)["status"] == "SAT" and "fault of its own" in said.err
    assert run([*wrongly_refuted, "--verify", "--proof", "p"]) == 1
    said = capsys.readouterr()
    assert (said.out, os.path.exists("p")) == ("", False) and "fault of its own" in said.err


def test_native_search_gets_only_the_conflicts_that_are_left(wrongly_refuted):
    used = lazysat.solve("f", verify=False).statistics["conflicts"]
    result = lazysat.solve("f", conflict_limit=used + 1)
    assert (result.status, result.statistics["conflicts"]) == ("UNKNOWN", used + 1)


def full_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("cause", ["its log passed 0 MB", "No space left"])
def test_past_the_bound_of_the_log_the_answer_says_so(cause, monkeypatch, caplog):
    limit = {"log_limit": 0} if "MB" in cause else {}
    assert lazysat.solve("vdw:3,4,18", verify=True, **limit).verified
    if not limit:
        monkeypatch.setattr(os, "pwrite", full_disk)
    for call in CALLS.values():
        caplog.clear()
        assert not call(**limit).verified and cause in caplog.text


def test_the_log_of_a_long_constraint_is_given_up_before_it_is_quadratic(caplog):
    n = 4000
    clauses = [*([v] for v in range(1, n + 1)), [2 * n - 1, 2 * n]]
    result = lazysat.solve(Formula.of(clauses, atmost=[(range(1, 2 * n + 1), n)]))
    assert result.status == "UNSAT"
    assert result.verified != ("grew faster than the search" in caplog.text)


@pytest.mark.parametrize(
    ("form", "binary"), [("drat", True), ("drat", False), ("lrat", False), ("slrat", False)]
)
@pytest.mark.parametrize("verify", [None, True])
def test_the_file_that_is_written_is_the_one_that_is_checked(form, binary, verify, monkeypatch):
    keywords = {"proof": "p", "proof_format": form, "binary": binary, "verify": verify}
    assert lazysat.solve("vdw:3,4,18", **keywords).verified
    whole, chunks = Path("p").read_bytes(), Proof.chunks

    def with_a_step_lost(proof):
        if form == "drat" and proof.hints is None:
            return chunks(proof)
        steps = b"".join(chunks(proof)).split(end := b"\0" if binary else b"\n")
        return iter(
            [end.join(steps[:-3] + steps[-2:] if form == "drat" else steps[:-2] + steps[-1:])]
        )

    monkeypatch.setattr(Proof, "chunks", with_a_step_lost)
    if verify:
        with pytest.raises(LazysatError, match="fails its check"):
            lazysat.solve("vdw:3,4,18", **keywords)
        assert Path("p").read_bytes() == whole
    else:
        assert not lazysat.solve("vdw:3,4,18", **keywords).verified


def test_an_older_proof_neither_passes_for_this_runs_nor_is_lost(folder):
    for number, spec in enumerate(["vdw:3,4,17", "vdw:4,6,73"]):
        (folder / "p").write_text(spec)
        lazysat.solve(spec, proof="p", conflict_limit=99)
        assert not (folder / "p").exists()
        assert (folder / f"p.old{number or ''}").read_text() == spec


def test_a_constraint_that_forbids_nothing_spoils_no_certificate(folder):
    formula = problem("ramsey:3,4,9").encode()
    idle = Formula.of(formula, symmetries=formula.symmetries, atmost=[([1, 2], 2)])
    assert lazysat.solve(idle, verify=True, searches="breaking").verified
    loose = Formula.of([[1, 2]], atmost=[([1, 2], 5)], minimise=[1, 2])
    for _ in range(2):
        assert lazysat.optimum(loose, verify=True, out="out", proof_format="slrat").verified
