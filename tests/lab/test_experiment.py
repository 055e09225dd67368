import contextlib
import csv
import sqlite3
import sys

import pandas as pd
import psutil
import pytest

from lazysat import InputError, compare, load_runs, problem, summarise, write_report
from lazysat.lab import run
from lazysat.lab.suite import read_suite
from lazysat.options import Options
from lazysat.storage.database import open_store
from tests.cli.test_commands import refused, start
from tests.cluster import wait_until
from tests.support import ROOT, lazysat

pytestmark = pytest.mark.slow

SUITE = """
problems = ["vdw:3,4,17..18", "*.cnf"]
seeds = 2
time-limit = 60
[configurations.lazy]
[configurations.peer]
peer = "minisat22"
"""


@pytest.fixture
def suite(tmp_path):
    def suite(text=SUITE):
        (tmp_path / "a b.cnf").write_text("p cnf 2 1\n1 2 0\n")
        (tmp_path / "suite.toml").write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
        return tmp_path / "suite.toml"

    return suite


def stored(folder):
    with contextlib.suppress(InputError):
        return load_runs(folder)
    return []


def program(code):
    return run.Peer(command=(sys.executable, "-c", code))


def test_each_run_is_stored_once_though_a_worker_and_the_command_are_killed(
    cluster, suite, tmp_path
):
    out = tmp_path / "out"
    arguments = ["experiment", suite(), "--out", out, "--scheduler", cluster.address]
    with start(*arguments) as process:
        wait_until(lambda: stored(out))
        cluster.workers[0].kill()
        wait_until(lambda: len(stored(out)) >= 6)
        process.kill()
    before = stored(out)
    assert len(before) < 12
    assert lazysat(*arguments).returncode == 0
    runs = stored(out)
    assert len({(r["problem"], r["configuration"], r["seed"]) for r in runs}) == len(runs) == 12
    assert all(row in runs for row in before)
    assert {(r["problem"], r["status"]) for r in runs} == {
        ("vdw:3,4,17", "SAT"),
        ("vdw:3,4,18", "UNSAT"),
        ("a b.cnf", "SAT"),
    }
    for old, new, cause in [
        ("lazy]", "lazy]\nwatch = 'all'", "watch = 'auto' for 'lazy', now 'all'"),
        ("= 60", "= 61", "time_limit"),
    ]:
        assert refused(lazysat("experiment", suite(SUITE.replace(old, new)), "--out", out), cause)


def test_a_file_beside_the_suite_is_found_and_counts_by_its_content(suite, tmp_path):
    text = f"problems = ['*.cnf']\n[configurations.a]\nprogram = '{sys.executable}'\n"
    text += "arguments = ['peer.py', '--table=table', 'word']"
    (tmp_path / "peer.py").write_text("import sys; exit(int(open(sys.argv[1][8:]).read()))")
    (tmp_path / "table").write_text("10")
    out = tmp_path / "out"
    assert lazysat("experiment", suite(text), "--out", out).returncode == 0
    assert [row["status"] for row in stored(out)] == ["SAT"]
    (tmp_path / "table").rename(tmp_path / "renamed")
    text = text.replace("=table", "=renamed")
    assert lazysat("experiment", suite(text), "--out", out).returncode == 0
    (tmp_path / "renamed").write_text("20")
    assert refused(lazysat("experiment", suite(text), "--out", out), "command")


def test_a_peer_that_needs_another_package_says_so(suite, monkeypatch):
    monkeypatch.setitem(sys.modules, "pycryptosat", None)
    with pytest.raises(InputError, match="pip install pycryptosat"):
        read_suite(suite(SUITE.replace("minisat22", "cryptominisat5")))


def is_a_run(process):
    with contextlib.suppress(psutil.Error):  # it may have ended meanwhile
        return "lazysat.lab.child" in process.cmdline()


def test_a_local_cluster_stays_on_loopback_and_ends_with_the_command(suite, tmp_path):
    text = "problems = ['vdw:4,8,146']\n[configurations.lazy]"
    with start("experiment", suite(text), "--out", tmp_path / "out", "--workers", 2) as process:
        command = psutil.Process(process.pid)
        wait_until(lambda: any(map(is_a_run, command.children(True))))
        family = command.children(recursive=True)
        sockets = [c for member in [command, *family] for c in member.net_connections()]
        assert {c.laddr.ip for c in sockets if c.status == "LISTEN"} == {"127.0.0.1"}
        process.kill()
    wait_until(lambda: not any(p.is_running() and p.status() != "zombie" for p in family), 30)


def test_answers_that_disagree_fail_the_experiment(suite, tmp_path):
    liar = f"program = '{sys.executable}'\narguments = ['-c', 'exit(20)']"
    text = f"problems = ['*.cnf']\n[configurations.a]\npeer = 'picosat'\n[configurations.b]\n{liar}"
    for _ in range(2):
        assert refused(
            lazysat("experiment", suite(text), "--out", tmp_path), "a says SAT, b says UNSAT"
        )


@pytest.mark.parametrize(
    ("solver", "limits", "status"),
    [
        (program("print('s SATISFIABLE\\nv 1 2\\nv 0')"), {}, run.WRONG),
        (program("import os; os.abort()"), {}, run.CRASH),
        (program("import time; time.sleep(99)"), {"time_limit": 0.3}, run.TIMEOUT),
        (
            program("import time; a = b'1' * 10**8; time.sleep(99)"),
            {"memory_limit": 60},
            run.MEMOUT,
        ),
        (run.Peer("pysat:cadical195"), {"time_limit": 0.3}, run.TIMEOUT),
        (Options(), {"time_limit": 0.3}, run.TIMEOUT),
    ],
)
def test_what_goes_wrong_in_a_run_is_its_result(solver, limits, status):
    outcome = run.run(run.Trial(problem("vdw:4,8,146").encode(), solver, **limits))
    assert outcome.status == status
    assert bool(outcome.statistics.get("conflicts")) == isinstance(solver, Options)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("seeds", "seed", "did you mean 'seeds'"),
        ("lazy]", "lazy]\nmdoe = 'eager'", "configuration 'lazy': .* did you mean 'mode'"),
        ("peer =", "per =", "did you mean 'peer'"),
        ("minisat22", "minisat23", "did you mean 'minisat22'"),
        ("*.cnf", "*.none", "no file matches"),
        ("17..18", "1..999999999", "limit"),
        ("= 60", "= '60'", "positive number"),
        ("= 2", "= ", "line 3"),
        ("seeds = 2", "version = 2", "version 1"),
    ],
)
def test_a_bad_suite_is_refused(suite, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_suite(suite(SUITE.replace(old, new)))


def test_a_suite_in_a_code_page_still_opens(suite):
    path = suite()
    path.write_bytes(f'\ntitle = "Café"{SUITE}'.encode("latin-1"))
    assert read_suite(path).title == "Café"


def test_the_suites_that_ship_are_valid():
    for path in (ROOT / "experiments").glob("*.toml"):
        if not any(word in path.read_text() for word in ("shared/", "program", "symmetric/")):
            assert all(map(problem, read_suite(path).problems.values()))


def test_compare_gives_rows_for_pandas():
    frame = pd.DataFrame(compare("vdw:3,6,32", search="activity"))
    assert frame.configuration.tolist() == ["native", "eager", "lazy --watch all", "lazy"]
    assert (frame.generators > 0).tolist() == [False, False, True, True]
    assert set(frame.status) == {"UNSAT"}


NAME = "=<script>_a|b & $\\frac$ 100%"


@pytest.fixture
def results(tmp_path):
    common = {"formula_hash": "", "options": {}, "time_limit": 10, "version": "1", "machine": "m"}
    common |= {"peak_memory": 5, "statistics": {"conflicts": 7}, "setup": {}, "message": ""}
    times = {
        ("p", 0): ("SAT", 1),
        ("p", 1): ("SAT", 3),
        ("q", 0): ("UNSAT", 2),
        ("q", 1): ("TIMEOUT", 10.4),
    }
    with open_store(tmp_path, create=True) as store:
        for name in ("plain", NAME):
            for (instance, seed), (status, seconds) in times.items():
                key = {"problem": instance, "configuration": name, "seed": seed}
                store.add_run(common | key | {"status": status, "seconds": seconds})
    return tmp_path


def test_the_summary_is_the_papers_table(results):
    frame = (
        pd.DataFrame(summarise(load_runs(results)))
        .set_index(["configuration", "problems"])
        .loc["plain"]
    )
    assert frame.time.to_dict() == {"all": 4, "SAT": 2, "UNSAT": 6}
    assert frame.par2.to_dict() == {"all": 6.5, "SAT": 2, "UNSAT": 11}
    assert frame.timed_out.tolist() == [1, 0, 1]
    assert frame.spread["SAT"] == pytest.approx(2**0.5)


def test_names_stay_text_in_every_format(results):
    assert lazysat("report", results, "--scatter", NAME, "plain").returncode == 0
    page = (results / "report.html").read_text()
    assert "<script>" not in page
    assert "&lt;script&gt;" in page
    assert page.count("data:image/svg+xml") == page.count("src=") == 2
    assert r"\<script\>\_a\|b" in (results / "summary.md").read_text()
    assert (
        r"\_a\textbar{}b \& \$\textbackslash{}frac\$ 100\%" in (results / "summary.tex").read_text()
    )
    with open(results / "runs.csv", newline="") as file:
        assert {row["configuration"] for row in csv.DictReader(file)} == {"plain", "'" + NAME}
    assert [path.read_bytes()[:4] for path in results.glob("*.pdf")] == [b"%PDF"] * 2


def test_a_foreign_or_newer_store_is_refused(results):
    with contextlib.closing(sqlite3.connect(results / "results.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="version 99"):
        write_report(results)
    (results / "results.sqlite").write_text("not a database" * 99)
    with pytest.raises(InputError, match="cannot be used"):
        load_runs(results)
