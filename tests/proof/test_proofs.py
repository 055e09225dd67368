"""Refutations pass two checkers that know nothing of mappings."""

import random

import dratify
import pytest
from hypothesis import given

from lazysat import Formula, LazysatError, Solver, check_proof, problem, read_dimacs
from lazysat.checker.lrat import check_chunks
from lazysat.formats.dimacs_writer import dimacs_text
from lazysat.model.log_format import GIVEN, RECORD_HEAD
from tests.support import (
    DATA,
    MODES,
    pigeonhole,
    random_options,
    repeating_formula,
    seeds,
    shared,
    signed,
    variants,
)


def dratify_accepts(clauses, lines):
    formula = dratify.parse_dimacs("".join(dimacs_text(Formula.of(clauses))))
    return dratify.check_proof(formula, "".join(line + "\n" for line in lines)).ok


def decode_binary(data):
    lines, words, number, shift = [], None, 0, 0
    for byte in data:
        if words is None:
            words = {ord("a"): [], ord("d"): ["d"]}[byte]
            continue
        number, shift = number | (byte & 127) << shift, shift + 7
        if byte < 128:
            words.append(str(-(number >> 1) if number & 1 else number >> 1))
            if not number:
                lines.append(" ".join(words))
                words = None
            number = shift = 0
    return lines


@pytest.mark.parametrize("mode", variants(MODES, ["lazy", "eager"]))
@given(rng=seeds)
def test_refutations_pass_both_checkers(mode, tmp_path_factory, rng):
    clauses, declared = repeating_formula(rng, rng.randint(12, 45), satisfiable=False)
    for _ in range(rng.choice([0, 20])):  # these keep their numbers
        clause = rng.choice(clauses)
        odd = rng.choice([clause, [*clause, clause[0]], [*clause, -clause[0]]])
        clauses.insert(rng.randrange(len(clauses)), odd)
    early = rng.choice([len(clauses), len(clauses), len(clauses) * 3 // 4])
    options = random_options(rng, **{"watch": "auto", **MODES[mode]}, **declared)
    path = tmp_path_factory.getbasetemp() / "proof"
    with Solver(clauses[:early], with_proof=True, **options) as solver:
        solver.solve()
        solver.append_formula(clauses[early:])
        if solver.solve():
            assert solver.get_proof() == []
            return
        assert dratify_accepts(clauses, solver.get_proof())
        for form in ("lrat", "slrat"):
            solver.write_proof(path, form)
            assert check_proof(clauses, path)
        solver.write_proof(path)
        assert decode_binary(path.read_bytes()) == solver.get_proof()


@given(seeds)
def test_a_proof_under_assumptions_ends_in_the_negated_core(rng):
    clauses, declared = repeating_formula(rng, 24, satisfiable=True)
    with Solver(clauses, with_proof=True, **random_options(rng, **declared)) as solver:
        if not solver.solve(signed(rng, rng.sample(range(1, 25), 5))):
            proof, core = solver.get_proof(), solver.get_core()
            assert set(map(int, proof[-1].split())) == {0, *(-literal for literal in core)}
            assert dratify_accepts(clauses + [[literal] for literal in core], [*proof, "0"])


@pytest.mark.parametrize(
    "clauses", [[[]], [[1], [-1]], [[1, 1], [-1, -1]], [[1, 2], [], [3]], pigeonhole(5)]
)
@pytest.mark.parametrize("options", [{"symmetry": "detect"}, {"tracking": "activation"}])
def test_odd_formulas_have_proofs(clauses, options, tmp_path):
    solver = Solver(clauses, with_proof=True, **options)
    assert not solver.solve()
    solver.write_proof(tmp_path / "proof", "lrat")
    assert check_proof(clauses, tmp_path / "proof")
    assert solver.get_proof()[-1] == "0"


@pytest.mark.parametrize("row", shared("cnf"))
def test_each_unsatisfiable_shared_file_has_a_proof(row, tmp_path):
    formula = read_dimacs(DATA / "cnf" / row["file"])
    solver = Solver(formula, with_proof=True)
    assert solver.solve() == (row["answer"] == "SAT")
    if row["answer"] == "UNSAT":
        solver.write_proof(tmp_path / "proof", "lrat")
        assert check_proof(formula, tmp_path / "proof")


def test_the_unexpanded_log_of_a_lazy_run_is_no_proof():
    formula = problem("vdw:3,7,46").encode()
    solver = Solver(formula, with_proof=True, watch="all")
    assert not solver.solve()
    words, lines = solver._portfolio.search.log.words().tolist(), []
    while words:
        kind, _, size, pairs = words[:RECORD_HEAD]
        if kind != GIVEN:
            clause = solver._portfolio.search.numbering.outer_list(
                words[RECORD_HEAD : RECORD_HEAD + size]
            )
            lines.append(" ".join(map(str, [*clause, 0])))
        del words[: RECORD_HEAD + size + 2 * pairs]
    assert lines[-1] == "0"
    assert not dratify_accepts(formula, lines)
    assert dratify_accepts(formula, solver.get_proof())
    assert any(line.startswith("d ") for line in solver.get_proof())


@pytest.mark.parametrize("search", ["activity", "weighted"])
@pytest.mark.parametrize("mode", MODES)
def test_logging_changes_no_count(mode, search):
    def counts(with_proof):
        solver = Solver(
            problem("vdw:4,5,55").encode(), with_proof=with_proof, search=search, **MODES[mode]
        )
        assert not solver.solve()
        return [solver.accum_stats()[name] for name in ("conflicts", "propagations")]

    assert counts(True) == counts(False)


def test_a_proof_needs_asking_for():
    solver = Solver([[1], [-1]])
    assert not solver.solve()
    assert solver.get_proof() is None
    with pytest.raises(LazysatError, match="with_proof"):
        solver.write_proof("unused")


class TestDamagedProofs:
    formula = problem("vdw:3,5,22").encode()

    @pytest.fixture
    def lines(self, tmp_path):
        self.path = tmp_path / "proof"
        solver = Solver(self.formula, with_proof=True)
        assert not solver.solve()
        solver.write_proof(self.path, "lrat")
        return [line.split() for line in self.path.read_text().splitlines()]

    def verdict(self, lines, formula=None):
        self.path.write_text("".join(" ".join(line) + "\n" for line in lines))
        return check_proof(formula or self.formula, self.path)

    def steps(self, lines):
        return [(at, line) for at, line in enumerate(lines) if line[1] != "d"]

    def test_a_lost_hint_is_found_at_its_step(self, lines):
        for at, line in self.steps(lines):
            verdict = self.verdict([*lines[:at], [*line[:-2], "0"], *lines[at + 1 :]])
            assert not verdict
            assert verdict.reason.startswith(f"line {at + 1}, step {line[0]}:")

    def test_a_changed_literal(self, lines):
        for at, line in self.steps(lines)[:-1]:
            changed = [line[0], str(-int(line[1])), *line[2:]]
            assert not self.verdict([*lines[:at], changed, *lines[at + 1 :]])

    def test_a_deleted_clause_in_use(self, lines):
        for at, line in self.steps(lines):
            verdict = self.verdict([*lines[:at], [line[0], "d", line[-2], "0"], *lines[at:]])
            assert f"hint {line[-2]} is deleted" in verdict.reason

    def test_a_cut_file(self, lines):
        whole = self.path.read_bytes().rstrip()
        for size in [0, len(whole) - 1, *random.Random(0).sample(range(len(whole)), 50)]:
            self.path.write_bytes(whole[:size])
            assert not check_proof(self.formula, self.path)

    def test_another_formula(self, lines):
        assert self.verdict(lines)
        assert not self.verdict(lines, problem("vdw:3,5,21").encode())
        assert not self.verdict(lines, list(self.formula)[::-1])


@pytest.mark.parametrize(
    ("text", "verified"),
    [
        ("5 1 0 1 2 0\n6 0 5 3 4 0\n", True),
        ("c note\r\n\r\n50\t1 0 1 2 0\r\n50 d 1 0\r\n600 0 50 3 4 0", True),
        ("5 9 0 0\n6 -9 1 0 -5 1 2 0\n7 0 5 6 3 4 0\n", True),  # RAT steps on a new variable
        ("5 9 0 0\n6 -9 0 0\n7 0 5 6 0\n", False),
        ("5 1 0 0\n6 0 5 3 4 0\n", False),
        ("5 0 0\n", False),
        ("5 1 0 5 0\n6 0 5 3 4 0\n", False),
        ("4 1 0 1 2 0\n6 0 4 3 4 0\n", False),
        ("1 0\n0\n", False),
        ("5 999999999999 0 0\n", False),
        ("a\x02\x00\xff", False),
    ],
)
def test_the_checker_on_small_proofs(text, verified, tmp_path):
    (tmp_path / "proof").write_bytes(text.encode("latin-1"))
    assert bool(check_proof([[1, 2], [1, -2], [-1, 2], [-1, -2]], tmp_path / "proof")) == verified


def as_binary(text, id_factor):
    def varint(code):
        return bytes([code & 127 | 128]) + varint(code >> 7) if code > 127 else bytes([code])

    data = b""
    for number, *rest in map(str.split, text.splitlines()):
        data += b"d" if rest[0] == "d" else b"a" + varint(id_factor * int(number))
        data += b"".join(varint(2 * abs(int(x)) + (int(x) < 0)) for x in rest if x != "d")
    return data


@pytest.mark.parametrize("id_factor", [1, 2])
def test_binary_lrat_is_checked_however_it_is_cut(id_factor, tmp_path):
    formula = problem("vdw:3,5,22").encode()
    solver = Solver(formula, with_proof=True)
    assert not solver.solve()
    solver.write_proof(tmp_path / "text", "lrat")
    data = as_binary((tmp_path / "text").read_text(), id_factor)
    (tmp_path / "binary").write_bytes(data)
    verdict = check_proof(formula, tmp_path / "binary")
    assert verdict == check_proof(formula, tmp_path / "text")
    assert verdict == check_chunks(formula, (data[i : i + 7] for i in range(0, len(data), 7)))
    assert verdict
    assert not check_chunks(formula, iter([data[:-1]]))
    assert not check_proof(problem("vdw:3,5,21").encode(), tmp_path / "binary")
    solver.write_proof(tmp_path / "drat")
    assert "DRAT" in check_proof(formula, tmp_path / "drat").reason


def test_check_names_a_format_that_it_does_not_read(tmp_path):
    formula, path = problem("vdw:3,4,18").encode(), tmp_path / "proof"
    solver = Solver(formula, with_proof=True)
    assert solver.solve() is False
    for binary in (True, False):
        solver.write_proof(path, binary=binary)
        assert "DRAT, which has no hints; solve again" in check_proof(formula, path).reason
    path.write_text(f"{len(formula) + 1} 1 2 1 -2 0 -5 3 0\n")
    assert "this is LPR" in check_proof(formula, path).reason
