"""The manual's examples run, in their order, and print what it shows. Its links lead somewhere.

A block whose first line is `# NAME.py` is saved under that name. In a command's output, `...`
stands for any text, and lines may be left out.
"""

import collections
import importlib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from experiments.__main__ import BENCHMARKS
from tests.support import ROOT, lazysat

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", ROOT / "experiments" / "README.md", *sorted(ROOT.glob("design/*.md"))]
STATUSES = {"s SATISFIABLE": 10, '"SAT"': 10, "s UNSATISFIABLE": 20, '"UNSAT"': 20}
ALWAYS = {" enumerate ": 10, " optimum ": 30}


def check_command(command, shown):
    line = re.sub(r"\b(lazysat|python) ", rf"'{sys.executable}' -m \1 ", command, count=1)
    done = subprocess.run(
        line.replace("-m python ", ""), shell=True, capture_output=True, text=True
    )
    assert shown or re.search(r">|^python", command), f"{command} shows no output"
    status = next((code for text, code in STATUSES.items() if text in "".join(shown)), 0)
    status = next((code for word, code in ALWAYS.items() if word in command), status)
    assert done.returncode == status, done
    printed = (" ".join(line.split()) for line in done.stdout.splitlines())
    for wanted in shown:
        pattern = re.escape(" ".join(wanted.split())).replace(r"\.\.\.", ".*")
        assert any(re.fullmatch(pattern, line) for line in printed), (wanted, done)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples_and_links(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    text = page.read_text()
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if name := re.match(r"# (\w+\.py)\n", block):
            Path(name[1]).write_text(block)
        elif language == "python":
            importlib.invalidate_caches()
            exec(block, {})
        elif language == "toml":
            Path("suite.toml").write_text(block)
        for session in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, *shown = session.splitlines()
            check_command(command, [line for line in shown if line != "..."])
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M) if anchor else []
        names = [re.sub(r"[^\w -]", "", name.lower()).replace(" ", "-") for name in headings]
        assert not anchor or anchor in names, anchor
    for path in re.findall(
        r"`((?:engine|analysis|groups|search|portfolio|mappings|jit|proof|checker)/[\w/.]*)`", text
    ):
        assert (ROOT / "lazysat" / path).exists(), path


def test_the_worked_change_applies_and_runs(tmp_path):
    text = (ROOT / "design" / "changing.md").read_text()
    shutil.copytree(ROOT / "lazysat", tmp_path / "lazysat")
    changes = re.findall(r"^```diff\n--- (\S+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    for name, block in changes:
        lines, source = block.splitlines(keepends=True), (tmp_path / name).read_text()
        old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
        assert source.count(old) == 1, name
        (tmp_path / name).write_text(source.replace(old, new))
    script = re.search(r"^```py\n(.*?)^```", text, re.DOTALL | re.MULTILINE)[1]
    script += """
events = []
traced = lazysat.solve("vdw:3,4,18", least_range=8, trace=events.append)
learned = [event for event in events if (event.kind, event.origin) == ("learned", "conflict")]
assert len(learned) >= traced.statistics["conflicts"] - 1 > 0
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert len(changes) == 3


def test_the_first_command_shows_lazy_with_fewer_conflicts_than_eager():
    arguments = re.search(r"\.venv/bin/lazysat (.* --seeds) ", PAGES[0].read_text())[1].split()
    arguments.append("3")  # the rest of its seeds are for the times
    conflicts = collections.Counter()
    for row in json.loads(lazysat(*arguments, "--json").stdout)["rows"]:
        assert row["status"] == "UNSAT" and not row["lemmas"]
        conflicts[row["configuration"]] += row["conflicts"]
    assert 2 * conflicts["lazy"] < conflicts["eager"] < conflicts["native"]


def test_the_benchmarks_command_fills_a_table_and_each_has_its_place(tmp_path):
    shutil.copytree(ROOT / "experiments", tmp_path / "experiments")
    page = tmp_path / "experiments" / "README.md"
    assert set(re.findall(r"<!-- (\S+) -->", page.read_text())) == {*BENCHMARKS, "end"}
    page.write_text("<!-- calls -->\n<!-- end -->")
    command = [sys.executable, "-m", "experiments", "results", "calls"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert "| add a clause and solve |" in page.read_text()
