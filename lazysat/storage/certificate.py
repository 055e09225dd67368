"""A certificate's folder. It is complete in itself, and can be sent to a referee as it is."""

import functools
import operator
from collections.abc import Callable, Iterator
from pathlib import Path

from lazysat.errors import InputError
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.dimacs_writer import form_of, write_verbatim
from lazysat.formats.output import set_aside, write_checked, write_text
from lazysat.formats.source import integers, numbered_lines, read_text
from lazysat.model.counter import encoded
from lazysat.model.formula import Formula
from lazysat.model.weights import AtMost, Objective, Sum, terms_of, total_of
from lazysat.storage.provenance import digest_of
from lazysat.storage.released import by_repetition
from lazysat.system.version import PACKAGE, __version__

MODEL = "model.txt"
_OBJECTIVE = "objective.txt"  # a digest of it, until a certificate's formula states it
_FORMULAS = "formula.cnf", "formula.knf", "formula.cnfp"
_PROOFS = "refutation.lrat", "refutation.slrat"
_README = """{claim}

The proof shows that {formula} has no model. This checks it, with nothing but Python:

    python check.py {formula} {proof}

{more}

Written by lazysat {version}; version 1 of this folder.
"""
_ABOUT = {
    "lrat": "The proof is plain LRAT, so any other LRAT checker takes these two files too.",
    "slrat": "The proof is SLRAT: LRAT with symmetries and ranges. check.py explains its rules.",
}


def _same_rows(one: Formula, other: Formula) -> bool:
    """However their constraints are spelled. KNF has no bound above a constraint's length."""

    def plain(constraint: AtMost) -> tuple[set[tuple[int, int]], int]:
        own = Sum.of(terms_of(constraint)).at_most(constraint[1])
        return set(terms_of(own)), min(own[1], total_of(own))

    counted = (list(map(plain, formula.atmost)) for formula in (one, other))
    return set(map(frozenset, one)) == set(map(frozenset, other)) and operator.eq(*counted)


def refuse_other_certificate(folder: Path, formula: Formula) -> Formula | None:
    """Any in the folder must be for this formula. Gives that as it is spelled there."""
    found, stored = [path for name in _FORMULAS + _PROOFS if (path := folder / name).exists()], None
    for path in (path for path in found if path.name in _FORMULAS or path is found[0]):
        stored = read_dimacs(path) if path.name in _FORMULAS else None
        if stored is None or not any(_same_rows(stored, own) for own in _forms(formula, stored)):
            raise InputError("this is for another problem; give each its own folder", path)
    return stored


def _forms(formula: Formula, stored: Formula) -> Iterator[Formula]:
    """With counters for its constraints, if the stored one has none."""
    yield formula
    if not stored.atmost:
        yield encoded(by_repetition(formula))


def has_certificate(folder: Path) -> bool:
    return any((folder / name).exists() for name in _FORMULAS + _PROOFS)


def proof_in(folder: Path) -> Path | None:
    return next((path for name in _PROOFS if (path := folder / name).exists()), None)


def paths_of(folder: Path, formula: Formula, form: str) -> tuple[Path, Path]:
    kind = form_of(formula).replace("+", "p") if form == "slrat" else "cnf"
    return folder / f"formula.{kind}", folder / f"refutation.{form}"


def write_certificate(
    folder: Path,
    formula: Formula,
    form: str,
    proof: Iterator[bytes],
    check: Callable[[Path, Path], object],
) -> tuple[Path, Path]:
    """Gives the formula's file and the proof's. They replace an earlier pair in another format.

    `check` gets both as they lie on the disk, before the proof has its name.
    """
    clauses, path = paths_of(folder, formula, form)
    was_there = clauses.exists()
    write_verbatim(encoded(formula) if form == "lrat" else formula, clauses)
    try:
        write_checked(path, proof, functools.partial(check, clauses))
    finally:
        if not path.exists() and not was_there:
            clauses.unlink()
    for name in {*_FORMULAS, *_PROOFS} - {clauses.name, path.name}:
        (folder / name).unlink(missing_ok=True)
    return clauses, path


def write_claim(folder: Path, claim: str) -> None:
    """What the folder's checked proof shows, and today's checker for it."""
    proof = proof_in(folder)
    assert proof is not None
    formula = next(name for name in _FORMULAS if (folder / name).exists())
    write_text(folder / "check.py", Path(PACKAGE, "checker", "standalone.py").read_text())
    names = {"formula": formula, "proof": proof.name, "more": _ABOUT[proof.suffix[1:]]}
    write_text(folder / "README.txt", _README.format(claim=claim, version=__version__, **names))
    (folder / _OBJECTIVE).unlink(missing_ok=True)


def write_model(folder: Path, model: list[int]) -> None:
    write_text(folder / MODEL, " ".join(map(str, ["v", *model, 0])) + "\n")


def _digest(objective: Objective) -> str:
    own = objective.as_good_as(0)
    return digest_of(sorted(terms_of(own))) + "\n"


def refuse_other_objective(folder: Path, objective: Objective) -> None:
    if (path := folder / _OBJECTIVE).exists() and read_text(path) != _digest(objective):
        raise InputError("this is for another objective; give each its own folder", folder / MODEL)


def write_best(folder: Path, model: list[int], objective: Objective) -> None:
    """A model whose objective the folder does not tell is kept under another name."""
    if not (folder / _OBJECTIVE).exists():
        set_aside(folder / MODEL, f"nothing tells the objective of {MODEL}")
        write_text(folder / _OBJECTIVE, _digest(objective))
    write_model(folder, model)


def read_model(folder: Path) -> list[int] | None:
    """The caller must verify it."""
    if not (path := folder / MODEL).exists():
        return None
    lines = ((text.removeprefix("v"), path, line) for line, text in numbered_lines(path, "c"))
    return [literal for line in lines for literal in integers(*line) if literal]
