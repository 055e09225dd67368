"""`design/reference.md` is made of the public docstrings, and their examples run.

After changing one of them, write the page again with `python -m tests.test_reference`.
"""

import doctest
import inspect
from pathlib import Path

import pytest

import lazysat
import lazysat.testing
from tests.support import ROOT

PAGE = ROOT / "design" / "reference.md"
PARTS = {
    "The commands": "solve enumerate optimum number antibandwidth bmc plan",
    "The solver": (
        "Solver Solver.setup Solver.generators Solver.e_clauses Solver.learned Solver.symmetries "
        "Solver.add_repeating_clause Solver.extend_horizon Solver.set_callback Solver.write_proof "
        "Generator Options"
    ),
    "Formulas": "Formula Formula.of Glide Scale Map Grid Symmetry problem Problem",
    "Files": "read_dimacs write_dimacs check_proof",
    "Experiments": "compare run_experiment load_runs summarise write_report",
    "Testing": "testing.check_sound testing.formulas testing.campaign",
    "Errors": "LazysatError InputError",
}
NAMES = " ".join(PARTS.values()).split()
MADE_BY_US = {"Formula", "Generator", "Problem", "LazysatError", "InputError"}
OPENING = """# Reference

Each public name of `lazysat`, with the text that `help()` shows. [The library](library.md) is the
guide, and tells of the methods that `Solver` shares with PySAT. The examples take these names, and
`Path`, as imported.
"""


def signature(name, value):
    if name in MADE_BY_US:
        return name
    if name == "Options":
        return "Options(**options)"
    own = inspect.signature(value).parameters.values()
    plain = [
        p.replace(annotation=p.empty)
        for p in own
        if p.name != "self" and not inspect.isfunction(p.default)
    ]
    return f"{name}{inspect.Signature(plain)}"


def entry(name):
    value = lazysat
    for part in name.split("."):
        value = getattr(value, part)
    text, _, example = inspect.getdoc(value).partition("\n\n>>> ")
    assert example, f"{name} has no example"
    return f"### {name}\n\n`{signature(name, value)}`\n\n{text}\n\n```pycon\n>>> {example}\n```\n"


def page():
    parts = ([f"## {title}\n", *map(entry, names.split())] for title, names in PARTS.items())
    return "\n".join([OPENING, *(text for part in parts for text in part)])


def test_the_page_has_every_public_name_and_todays_docstrings():
    ours = {n for n in lazysat.__all__ if getattr(lazysat, n).__module__ != "lazysat.solver.named"}
    assert ours | {f"testing.{name}" for name in lazysat.testing.__all__} <= set(NAMES)
    assert PAGE.read_text() == page()


@pytest.mark.slow
def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {name: getattr(lazysat, name) for name in lazysat.__all__} | {"Path": Path}
    names |= {name: getattr(lazysat.testing, name) for name in lazysat.testing.__all__}
    text = page().replace("\n```", "\n\n```")
    test = doctest.DocTestParser().get_doctest(text, names, "", "", 0)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted > len(NAMES) and not outcome.failed


if __name__ == "__main__":
    PAGE.write_text(page())
