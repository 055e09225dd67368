"""A certificate's folder. It is complete in itself, and can be sent to a referee as it is."""

from collections.abc import Iterator
from pathlib import Path

from lazysat.errors import InputError
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.dimacs_writer import write_verbatim
from lazysat.formats.output import write_chunks, write_text
from lazysat.formats.source import integers, numbered_lines
from lazysat.model.counter import encoded
from lazysat.model.formula import Formula
from lazysat.system.version import PACKAGE, __version__

MODEL = "model.txt"
_FORMULAS, _PROOFS = ("formula.cnf", "formula.knf"), ("refutation.lrat", "refutation.slrat")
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
    return set(map(frozenset, one)) == set(map(frozenset, other)) and one.atmost == other.atmost


def refuse_other_certificate(folder: Path, formula: Formula) -> None:
    """Any in the folder must be for this formula. It may have counters for constraints."""
    found = [path for name in _FORMULAS + _PROOFS if (path := folder / name).exists()]
    for path in (path for path in found if path.name in _FORMULAS or path is found[0]):
        stored = read_dimacs(path) if path.name in _FORMULAS else None
        if stored is None or not _same_rows(stored, formula if stored.atmost else encoded(formula)):
            raise InputError("this is for another problem; give each its own folder", path)


def has_certificate(folder: Path) -> bool:
    return any((folder / name).exists() for name in _FORMULAS + _PROOFS)


def proof_in(folder: Path) -> Path | None:
    return next((path for name in _PROOFS if (path := folder / name).exists()), None)


def paths_of(folder: Path, formula: Formula, form: str) -> tuple[Path, Path]:
    is_knf = form == "slrat" and formula.atmost
    return folder / _FORMULAS[bool(is_knf)], folder / f"refutation.{form}"


def write_certificate(
    folder: Path, formula: Formula, form: str, proof: Iterator[bytes], claim: str
) -> tuple[Path, Path]:
    """Gives the formula's file and the proof's. They replace an earlier pair in another format."""
    paths = paths_of(folder, formula, form)
    write_verbatim(encoded(formula) if form == "lrat" else formula, paths[0])
    write_chunks(paths[1], proof)
    for name in {*_FORMULAS, *_PROOFS} - {path.name for path in paths}:
        (folder / name).unlink(missing_ok=True)
    write_text(folder / "check.py", Path(PACKAGE, "checker", "standalone.py").read_text())
    names = {"formula": paths[0].name, "proof": paths[1].name}
    text = _README.format(claim=claim, more=_ABOUT[form], version=__version__, **names)
    write_text(folder / "README.txt", text)
    return paths


def write_model(folder: Path, model: list[int]) -> None:
    write_text(folder / MODEL, " ".join(map(str, ["v", *model, 0])) + "\n")


def read_model(folder: Path) -> list[int] | None:
    """The caller must verify it."""
    if not (path := folder / MODEL).exists():
        return None
    lines = ((text.removeprefix("v"), path, line) for line, text in numbered_lines(path, "c"))
    return [literal for line in lines for literal in integers(*line) if literal]
