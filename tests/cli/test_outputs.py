"""Outputs that are streams, stale or huge."""

import json
import os
import subprocess
import sys

import pytest

from tests.cli.test_commands import start
from tests.support import lazysat

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "log.txt"])
def test_a_proof_to_standard_output_is_appended(name, tmp_path):
    (tmp_path / "log.txt").write_text("yesterday\n")
    with open(tmp_path / "log.txt", "a") as log:
        arguments = ["vdw:3,3,9", name, "--no-binary", "-q"]
        with start(*arguments, stdout=log, cwd=tmp_path) as process:
            assert process.wait(60) == 20
    text = (tmp_path / "log.txt").read_text()
    assert text.startswith("yesterday\n")
    assert text.endswith("\n0\ns UNSATISFIABLE\n")


@pytest.mark.parametrize(("spec", "status"), [("vdw:3,3,8", 10), ("vdw:3,3,9", 20), ("vdw:0", 1)])
def test_the_reader_of_a_named_pipe_sees_its_end(spec, status, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with subprocess.Popen(["cat", tmp_path / "pipe"], stdout=subprocess.PIPE) as reader:
        try:
            assert lazysat(spec, tmp_path / "pipe").returncode == status
            assert bool(reader.communicate(timeout=10)[0]) == (status == 20)
        finally:
            reader.kill()


def test_an_older_proof_or_picture_is_kept_and_called_so(tmp_path):
    for name in ("proof", "old.png"):
        (tmp_path / name).write_text("old")
    assert "no proof" in lazysat("vdw:3,3,8", tmp_path / "proof").stderr
    assert "no picture" in lazysat("vdw:3,3,9", "--plot", tmp_path / "old.png").stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old", "old"]


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak in Linux's unit")
@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("p cnf 9000000 2\n8999999 -9000000 0\n1 9000000 0\n", []),
        ("p cnf 5000000 1\n1 0\n", ["--json"]),
        ("c lazysat 1 chain 99999999\np cnf 2 1\n1 2 0\n", []),
    ],
)
def test_memory_follows_the_variables_in_use(text, flags, tmp_path):
    (tmp_path / "f").write_text(text)
    code = "import resource as r, subprocess as s, sys; done = s.run(sys.argv[1:], stdout=-3); "
    code += "print(done.returncode, r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss // 1024)"
    command = [sys.executable, "-c", code, sys.executable, "-m", "lazysat", tmp_path / "f", *flags]
    status, megabytes = map(int, subprocess.check_output(command, timeout=200).split())
    assert (status, megabytes < 600) == (10, True)


def test_antibandwidth_drops_no_edge_and_uses_the_names(tmp_path):
    (tmp_path / "g").write_text("1 2 # hub\n1 3\n1 4\n")
    assert json.loads(lazysat("antibandwidth", tmp_path / "g", "--json").stdout)["width"] == 1
    (tmp_path / "g").write_text("source,target\nNew York,b\n")
    assert "nodes 'New York' b\n" in lazysat("antibandwidth", tmp_path / "g").stdout
