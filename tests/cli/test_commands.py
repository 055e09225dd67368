"""The commands, run as a user runs them."""

import contextlib
import gzip
import json
import os
import pty
import resource
import signal
import subprocess
import sys
import time

import pytest

from lazysat.cli import app
from lazysat.options import FIELDS
from tests.support import lazysat
from tests.tasks.frames.test_plan import DOMAIN, PROBLEM

pytestmark = pytest.mark.slow

HARD = "vdw:4,8,146"


@contextlib.contextmanager
def start(*arguments, **keywords):
    command = [sys.executable, "-m", "lazysat", *map(str, arguments)]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes | keywords) as process:
        try:
            yield process
        finally:
            process.kill()  # or a failed test would wait for a hard formula


def refused(done, cause):
    one_message = done.stderr.count("\n") == 1 and cause in done.stderr
    return done.returncode in (1, 2) and one_message and not done.stdout


def test_commands_in_another_folder_run_this_checkout(tmp_path):
    command = [sys.executable, "-c", "import lazysat.cli.app as app; print(app.__file__)"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).strip() == app.__file__


def test_competition_output(tmp_path):
    (tmp_path / "f.cnf").write_text("p cnf 3 2\n1 0\n-1 -2 0\n")
    done = lazysat(tmp_path / "f.cnf")
    lines = [line for line in done.stdout.splitlines() if not line.startswith("c")]
    assert (done.returncode, lines) == (10, ["s SATISFIABLE", "v 1 -2 -3 0"])
    done = lazysat("solve", "-q", "-", input=gzip.compress(b"1 0 -1 0"))
    assert (done.returncode, done.stdout) == (20, b"s UNSATISFIABLE\n")
    assert b"warning" in done.stderr


def test_json_and_the_mappings_that_encode_passes_on():
    text = lazysat("encode", "golomb:5,11").stdout
    result = json.loads(lazysat("solve", "-", "--json", "--mode", "eager", input=text).stdout)
    assert (result["status"], result["mapping"]) == ("SAT", "glide:chains")
    assert result["statistics"].keys() >= {"conflicts", "e_clauses", "generators", "e_propagations"}
    result = json.loads(lazysat(HARD, "--json", "--conflict-limit", 9, "--mapping", "none").stdout)
    assert (result["status"], result["model"], result["mapping"]) == ("UNKNOWN", None, "none")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "missing.cnf"], "missing.cnf: No such file"),
        (["slove", "x"], "did you mean 'solve'"),
        (["vdw:3,3,1000000000"], "too large"),
        (["vdw:3,3,9", "--mode", "fast"], "fast"),
        (["vdw:3,3,9", "--time-limit", "-1"], "time"),
        (["vdw:3,3,9", "--mapping", "glide:0"], "stride"),
        (["vdw:3,3,9", "--symmetry", "nothing"], "nor a file"),
        ([HARD, "no/such/folder/proof"], "cannot write"),
        ([HARD, "proof", "--break-symmetry"], "slrat only"),
        (["number", "golomb:4"], "expected vdw"),
        (["compare", HARD, "missing.cnf"], "missing.cnf"),
    ],
)
def test_an_error_is_one_message(arguments, cause, tmp_path):
    assert refused(done := lazysat(*arguments, cwd=tmp_path), cause), done
    assert not list(tmp_path.iterdir())


def test_help_is_short_and_needs_no_numba(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for command in [[], *([name] for name in app.COMMANDS)]:
        run = [sys.executable, "-X", "importtime", "-m", "lazysat", *command, "--help"]
        done = subprocess.run(run, capture_output=True, text=True, check=True)
        assert "Usage" in done.stdout and done.stdout.count("\n") < 70
        assert "numba" not in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("source", [HARD, "-"])
def test_a_signal_ends_any_phase_with_unknown(number, source, tmp_path):
    with start(source, tmp_path / "proof") as process:
        time.sleep(3)
        process.send_signal(number)
        assert process.wait(10) == 0
        assert process.stdout.read().endswith("s UNKNOWN\n")
    assert not list(tmp_path.iterdir())


def test_the_time_limit_ends_a_read_that_hangs():
    with start("-", "--time-limit", 0.3) as process:
        assert process.wait(60) == 0
        assert "s UNKNOWN" in process.stdout.read()


def test_a_terminal_shows_progress():
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    with start(HARD, "--time-limit", 2.5, stderr=theirs, env=environment) as process:
        process.wait(60)
    assert b"conflicts" in os.read(ours, 1 << 16)


def test_a_proof_is_written_verified_and_checked(tmp_path):
    proof = tmp_path / "proof"
    done = lazysat("vdw:4,4,35", "--proof", proof, "--proof-format", "lrat", "--verify")
    assert (done.returncode, "proof verified" in done.stdout) == (20, True)
    assert lazysat("check", "vdw:4,4,35", proof).returncode == 0
    assert refused(lazysat("check", "vdw:4,4,34", proof), "line 1, step")
    assert lazysat("vdw:4,4,35", proof, "--no-binary").returncode == 20
    assert proof.read_text().endswith("\n0\n")


def test_a_proof_overwrites_no_formula(tmp_path):
    for name in ("a", "b"):
        (tmp_path / name).write_text("p cnf 1 2\n1 0\n-1 0\n")
    assert refused(lazysat("a", "b", cwd=tmp_path), "looks like a CNF")
    assert refused(lazysat("a", "./a", cwd=tmp_path), "is an input")
    assert (tmp_path / "b").read_text() == (tmp_path / "a").read_text() != ""


def test_a_full_disk_leaves_the_old_proof(tmp_path):
    (tmp_path / "proof").write_text("old")
    done = lazysat(
        "vdw:4,5,55",
        tmp_path / "proof",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
    )
    assert refused(done, "File too large"), done
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_compare_prints_four_rows_and_what_they_share():
    done = lazysat("compare", "vdw:4,5,55", "--seeds", 2, "--search", "activity")
    rows = [line.split()[0] for line in done.stdout.splitlines() if " UNSAT " in line]
    assert (done.returncode, rows) == (0, ["native", "eager", "lazy", "lazy"])
    assert "mapping glide:1" in done.stdout
    assert "search activity" in done.stdout
    assert "95% interval" in done.stdout


def test_number_and_antibandwidth(tmp_path):
    assert json.loads(lazysat("number", "vdw:3,5", "--json").stdout)["number"] == 22
    assert lazysat("number", "schur:2", "-q", "--plot", tmp_path / "n.png").stdout == "5\n"
    (tmp_path / "g").write_text("1 2\n2 3\n3 4\n")
    result = json.loads(
        lazysat("antibandwidth", tmp_path / "g", "--json", "--plot", tmp_path / "g.svg").stdout
    )
    assert (result["width"], sorted(result["labels"])) == (2, [1, 2, 3, 4])
    for spec in ("sweep:4,3,6,2", "golomb:4,6"):
        assert lazysat(spec, "--plot", tmp_path / "n.png").returncode == 10
        assert (tmp_path / "n.png").read_bytes().startswith(b"\x89PNG")


def test_bmc_prints_the_witness_alone(tmp_path):
    (tmp_path / "c").write_text("aag 1 0 1 1 0\n2 3\n2\n")
    done = lazysat("bmc", tmp_path / "c", "--depth", 5)
    assert (done.returncode, done.stdout) == (10, "1\nb0\n0\n\n\n.\n")
    done = lazysat("bmc", tmp_path / "c", "--depth", 0)
    assert (done.returncode, done.stdout) == (0, "2\nb0\n.\n")
    (tmp_path / "c").write_text("aag 0 0 0 1 0\n0\n")
    result = json.loads(
        lazysat("bmc", tmp_path / "c", "--depth", 10**6 - 1, "--time-limit", 0.5, "--json").stdout
    )
    assert (result["frame"], result["complete"]) == (None, False)
    assert result["depth"] > 0


def test_plan_exit_statuses(tmp_path):
    (tmp_path / "d").write_text(DOMAIN)
    (tmp_path / "p").write_text(PROBLEM)
    (tmp_path / "never").write_text(PROBLEM.replace("(at b far)", "(at a home)"))
    done = lazysat("plan", "d", "p", cwd=tmp_path)
    actions = sorted(line for line in done.stdout.splitlines() if not line.startswith(";"))
    assert (done.returncode, actions) == (10, ["(move a home far)", "(move b home far)"])
    assert lazysat("plan", "d", "never", cwd=tmp_path).returncode == 20
    assert lazysat("plan", "d", "p", "--optimal", "--depth", 1, cwd=tmp_path).returncode == 0


def test_a_missing_extra_gives_the_install_command(tmp_path):
    (tmp_path / "igraph.py").write_text("raise ImportError")
    done = lazysat("vdw:3,3,9", "--symmetry", "detect", cwd=tmp_path, input="")
    assert refused(done, "pip install '.[symmetry]'")


def test_the_rest_of_the_help_comes_on_request():
    environment = os.environ | {"COLUMNS": "80"}
    everything = lazysat("solve", "--help-all", env=environment).stdout
    assert all(
        f"--{name.replace('_', '-')}" in everything for name in (field.name for field in FIELDS)
    )


def test_pigeons_have_no_glide_and_one_lazy_row():
    done = lazysat("compare", "pigeonhole:6,5")
    rows = [line.split()[0] for line in done.stdout.splitlines() if "UNSAT" in line]
    assert (rows, "mapping none" in done.stdout) == (["native", "eager", "lazy"], True)
