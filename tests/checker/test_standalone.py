"""The checker that goes into a certificate's folder, against the compiled one and an oracle."""

import ast
import collections
import random
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from pysat.card import CardEnc

import lazysat
from lazysat import Formula, check_proof, problem, read_dimacs
from lazysat.checker import standalone
from lazysat.formats.dimacs_writer import write_verbatim
from lazysat.model.counter import encoded
from lazysat.testing.strategies import formula_from
from tests.support import (
    ROOT,
    group_formula,
    group_options,
    is_satisfiable,
    random_options,
    zarankiewicz,
)


def cases(seed):
    """A formula and options, of a kind that gives each line of the format in turn."""
    rng = random.Random(seed)
    counted = zarankiewicz(4, 10)
    plain = Formula.of([*counted, *CardEnc.atmost(*counted.atmost[0], top_id=16).clauses])
    named = [
        (counted, {"searches": rng.choice(["ordinary", "whole-constraints", "breaking"])}),
        (plain, {"searches": rng.choice(["whole-constraints", "breaking"])}),
        (problem(rng.choice(["vdw:3,4,18", "vdw:3,5,22"])).encode(), random_options(rng)),
        (problem("schur:3,14").encode(), random_options(rng)),
        (problem("vdw:3,4,18").encode(), random_options(rng, mapping="glide:1,scale")),
    ]
    if seed % 8 < len(named):
        return named[seed % 8]
    if seed % 8 == 5:
        formula, declared = group_formula(rng, satisfiable=False)
        return formula, group_options(rng, **declared)
    return formula_from(rng.randint, variables=14), random_options(rng)


def certificates(folder, seeds):
    """Each formula, with the lines of its proof."""
    for seed in seeds:
        formula, options = cases(seed)
        if (
            lazysat.solve(formula, proof=folder / "p", proof_format="slrat", **options).status
            != "SAT"
        ):
            yield formula, (folder / "p").read_text().splitlines()


def verdicts(folder, formula, lines):
    write_verbatim(formula, folder / "f")
    (folder / "q").write_text("\n".join([*lines, ""]))
    fault = standalone.first_fault(str(folder / "f"), str(folder / "q"))
    return bool(check_proof(formula, folder / "q")), fault is None


def damaged(lines, rng):
    lines, heads = list(lines), sum(line[0].isalpha() for line in lines)
    place = rng.randrange(heads if rng.random() < 0.3 else len(lines))
    parts, choice = re.split(r"(-?\d+)", lines[place]), rng.random()
    at = rng.randrange(1, len(parts), 2)
    if choice < 0.1:
        del lines[place]
    elif choice < 0.15:
        lines.insert(rng.randrange(len(lines)), lines[place])
    else:
        number = int(parts[at])
        changes = [number + 1, number - 1, -number, rng.randint(1, 30), "", f"{number}:1"]
        parts[at] = str(rng.choice(changes))
        lines[place] = "".join(parts)
    return lines


def weakened(formula, rng):
    """A satisfiable formula with as many rows, so that the ids still fit."""
    clauses, atmost = list(formula), list(formula.atmost)
    rows = len(clauses) + len(atmost)
    for count, place in enumerate(rng.sample(range(rows), rows), 1):
        if place < len(clauses):
            clauses[place] += [1, -1]
        else:
            literals, bound = atmost[place - len(clauses)]
            atmost[place - len(clauses)] = literals, max(bound + 1, len(literals) - 1)
        if count.bit_count() > 1 and count < rows:  # to try each time would be quadratic
            continue
        weak = Formula.of(clauses, variables=formula.variables, atmost=atmost)
        if is_satisfiable(list(encoded(weak))):
            return weak
    return Formula.of([[1]] * len(clauses))


def compare(folder, seeds, damages):
    kinds, tally = set(), collections.Counter()
    for formula, lines in certificates(folder, seeds):
        rng = random.Random(len(lines))
        kinds |= {word for line in lines for word in line.split()[:2] if word.isalpha()}
        assert verdicts(folder, formula, lines) == (True, True)
        assert verdicts(folder, weakened(formula, rng), lines) == (False, False)
        for _ in range(damages):
            ours, theirs = verdicts(folder, formula, wrong := damaged(lines, rng))
            assert ours == theirs, (ours, set(wrong) ^ set(lines))
            tally[ours] += 1
    return kinds, tally


@pytest.mark.variant
def test_both_checkers_agree(tmp_path):
    assert min(compare(tmp_path, range(16), 10)[1].values()) > 5


@pytest.mark.slow
def test_both_checkers_agree_on_thousands_of_damaged_certificates(tmp_path):
    kinds, tally = compare(tmp_path, range(16, 136), 25)
    assert kinds >= set("prvobsgxmiaud") and tally[False] > 2000 and tally[True] > 100


def test_it_reads_the_proofs_of_every_release():
    proofs = list((ROOT / "tests" / "released").rglob("*.slrat"))
    for proof in proofs:
        formulas = [*proof.parent.glob("*.cnf"), *proof.parent.glob("*.knf")]
        assert None in [standalone.first_fault(str(f), str(proof)) for f in formulas], proof
    assert len(proofs) > 3


def test_it_is_short_and_imports_the_standard_library_alone():
    text = Path(standalone.__file__).read_text()
    tree = ast.parse(text, feature_version=(3, 9))
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    modules |= {
        n.name for node in ast.walk(tree) if isinstance(node, ast.Import) for n in node.names
    }
    assert {name.partition(".")[0] for name in modules} <= sys.stdlib_module_names and len(
        text.splitlines()
    ) <= 620


def run_its_command(folder):
    (line,) = re.findall(r"^ +python (.*)", (folder / "README.txt").read_text(), re.MULTILINE)
    command = [sys.executable, "-I", "-S", *shlex.split(line)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def ones(count):
    return zarankiewicz(5, count)


@pytest.mark.parametrize(
    ("subject", "options", "files"),
    [
        ("vdw:3,4", {}, "colouring.json formula.cnf refutation.lrat"),
        ("vdw:3,4", {"proof_format": "slrat"}, "colouring.json formula.cnf refutation.slrat"),
        ("ramsey:3,4", {}, "colouring.json formula.cnf refutation.slrat"),
        (ones, {"start": 11}, "formula.knf model.txt refutation.slrat"),
        (ones, {"start": 11, "symmetry": "none"}, "formula.cnf model.txt refutation.lrat"),
    ],
)
def test_a_folder_checks_itself_and_resumes(subject, options, files, tmp_path):
    for _ in range(2):
        assert lazysat.number(subject, verify=True, out=tmp_path, **options).verified
    names = {path.name for path in tmp_path.iterdir() if not path.name.startswith(".")}
    assert names == {"README.txt", "check.py", *files.split()}
    done = run_its_command(tmp_path)
    assert (done.returncode, done.stdout) == (0, "s VERIFIED\n")
    (proof,) = tmp_path.glob("refutation.*")
    if proof.suffix == ".lrat":
        assert not read_dimacs(tmp_path / "formula.cnf").atmost
    lines = proof.read_text().splitlines()
    proof.write_text("\n".join([*lines[:-1], "9999999 0 1 0"]))
    done = run_its_command(tmp_path)
    assert done.returncode == 1 and f"line {len(lines)}:" in done.stdout


def test_another_format_replaces_the_pair(tmp_path):
    for options in {}, {"symmetry": "none"}, {}:
        lazysat.number(ones, start=12, verify=True, out=tmp_path, **options)
        assert len([*tmp_path.glob("formula.*"), *tmp_path.glob("refutation.*")]) == 2
    with pytest.raises(lazysat.InputError, match="another problem"):
        lazysat.number("vdw:3,3", verify=True, out=tmp_path)


def test_a_long_plain_proof_gives_way_to_slrat_and_says_so(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("lazysat.search.search._GROWTH", 1)
    with caplog.at_level("INFO", "lazysat"):
        assert lazysat.number("vdw:4,4", verify=True, out=tmp_path, proof_limit=1).verified
    assert "too long" in caplog.text and (tmp_path / "refutation.slrat").exists()


def test_each_example_of_the_specification_is_verified_by_both(tmp_path):
    text = (ROOT / "design" / "slrat.md").read_text()
    pairs = re.findall(r"```cnf\n(.*?)```\s*```slrat\n(.*?)```", text, re.DOTALL)
    for formula, proof in pairs:
        (tmp_path / "given").write_text(formula)
        assert verdicts(tmp_path, read_dimacs(tmp_path / "given"), proof.splitlines()) == (
            True,
            True,
        )
    assert len(pairs) == text.count("```slrat") > 9
