"""The cache of compiled code, on a kernel that is quick to compile."""

import os
import subprocess
import sys

import pytest

from lazysat.engine.inspect import probe
from lazysat.jit import cache

pytestmark = pytest.mark.slow

KERNEL = """
import logging
from lazysat.jit import entry
logging.basicConfig(level="INFO")

@entry
def answer(number: int) -> int:
    return number + 1  # one more

print(answer(41))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "code").mkdir()

    def run(source=KERNEL, **variables):
        (tmp_path / "code" / "mine.py").write_text(source)
        environment = os.environ | {"LAZYSAT_CACHE_DIR": str(tmp_path / "cache")} | variables
        command = [sys.executable, "-B", "code/mine.py"]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return int(done.stdout), done.stderr

    return run


def test_a_damaged_file_is_compiled_again(run, tmp_path):
    assert "compiling" in run()[1]
    (kept,) = (tmp_path / "cache").glob("*/*answer")
    for damaged in (b"", kept.read_bytes()[:-9]):
        kept.write_bytes(damaged)
        assert "compiling" in run()[1]
    assert run() == (42, "")
    kept.unlink()
    kept.mkdir()  # not even root can read or replace this
    assert run()[0] == 42


def test_a_warm_cache_is_only_read(run, tmp_path):
    run()
    paths = [tmp_path / "cache", *(tmp_path / "cache").rglob("*")]
    for path in paths:
        path.chmod(0o555)
    before = [path.stat().st_mtime_ns for path in paths]
    assert run(source=KERNEL) == (42, "")
    assert [path.stat().st_mtime_ns for path in paths] == before


def test_without_a_writable_folder_nothing_is_kept_elsewhere(run, tmp_path):
    (tmp_path / "cache").write_text("a file")
    assert "set LAZYSAT_CACHE_DIR" in run()[1]
    assert [path.name for path in (tmp_path / "code").rglob("*")] == ["mine.py"]


def test_processors_and_settings_have_folders_of_their_own(run, tmp_path):
    other_processor = "import llvmlite.binding as b; b.get_host_cpu_name = lambda: 'generic'\n"
    source = f"import os\nif 'OTHER' in os.environ: {other_processor}{KERNEL}"
    for variables in ({}, {"OTHER": "1"}, {"NUMBA_OPT": "1"}, {}):
        run(source, **variables)
    assert len(list((tmp_path / "cache").glob("*/*answer"))) == 3


def test_a_changed_comment_or_docstring_compiles_nothing_and_changed_code_does(run):
    run()
    assert run('"""A note."""\n\n' + KERNEL.replace("one more", "the next")) == (42, "")
    assert run(KERNEL.replace("+ 1", "+ 2"))[0] == 43


def test_a_second_process_compiles_only_while_the_search_is_missing(monkeypatch):
    started = []
    monkeypatch.setattr(cache, "_compile_meanwhile", lambda: started.append(True))
    assert cache.load(probe.py_func) and not started
    monkeypatch.setattr(cache, "_read", lambda path: None)
    assert cache.load(probe.py_func) is None and started == [True]


def test_the_second_process_never_starts_a_third():
    module = cache.FIRST_OF_SEARCH.rpartition(".")[0]
    program = f"{cache.MEANWHILE}, sys; sys.exit({module!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_without_numbas_private_parts_the_public_ones_do_with_one_warning(run):
    source = """
import sys
sys.modules["lazysat.jit.whole"] = None
from lazysat.jit import Span, entry, span
from lazysat.jit.algorithms import sort

@entry
def least(numbers: Span[int]) -> int:
    sort(numbers)
    return numbers[0]

assert least(span([5, 3, 4], "int64")) == 3
"""
    answer, errors = run(source + KERNEL)
    assert (answer, errors.count("is not as expected")) == (42, 1)
