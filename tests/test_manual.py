"""The manual's examples run, in their order, and its links lead somewhere."""

import re
import shlex

import pytest

from tests.support import ROOT, lazysat

PAGES = [ROOT / "README.md", ROOT / "experiments" / "README.md", *sorted(ROOT.glob("design/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples_and_links(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text()
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "python":
            exec(block, {})
        elif language == "toml":
            (tmp_path / "suite.toml").write_text(block)
        for command in re.findall(r"^\$ lazysat (.*)", block, re.MULTILINE):
            done = lazysat(*shlex.split(command))
            assert done.returncode in (0, 10, 20), done
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in linked.read_text().lower()
