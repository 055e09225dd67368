"""Workers that pause, die or are interrupted."""

import contextlib
import logging
import os
import random
import signal
import subprocess
import sys

import pytest
from distributed import Client
from distributed.core import Status

import lazysat
from lazysat import LazysatError
from lazysat.cubes import conquer
from lazysat.system.cluster import dask_client
from tests.cli.test_commands import HARD, start
from tests.cluster import wait_until
from tests.cubes.test_conquer import Done, Workers, stored_cubes
from tests.solver.test_seams import python

pytestmark = pytest.mark.slow


def test_a_paused_worker_stalls_nothing(cluster, tmp_path):
    def pause(dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = False
        dask_worker.status = Status.paused

    with Client(cluster.address) as client:
        client.run(pause, workers=[min(client.nthreads())])
    options = {"cube_conflicts": 50, "time_limit": 60, "out": tmp_path}
    assert lazysat.solve("vdw:4,5,55", scheduler=cluster.address, **options).status == "UNSAT"


def test_a_pause_leaves_no_solver_behind(monkeypatch, tmp_path):
    held = []

    class Pausing(Workers):
        def scheduler_info(self, n_workers):
            info = super().scheduler_info(n_workers)
            info["workers"]["a"]["status"] = "paused" if len(held) % 4 == 3 else "running"
            held.append(len(conquer.worker._seats))
            return info

    monkeypatch.setattr(conquer, "_ROLL_CALL", 0)
    client = Pausing(random.Random(1))
    monkeypatch.setattr(conquer, "dask_client", lambda *_: contextlib.nullcontext(client))
    assert lazysat.solve("vdw:4,5,55", workers=1, out=tmp_path, cube_conflicts=10).status == "UNSAT"
    assert len(held) > 16 and max(held) <= 1 + client.threads


def test_a_task_that_kills_every_worker_ends_the_job(monkeypatch, tmp_path):
    class Dying(Workers):
        def submit(self, *_, **__):
            future = Done()
            future.set_exception(ConnectionError())
            return future

    monkeypatch.setattr(conquer, "_ROLL_CALL", 0)
    client = contextlib.nullcontext(Dying(random.Random(0)))
    monkeypatch.setattr(conquer, "dask_client", lambda *_: client)
    with pytest.raises(LazysatError, match="lost 6 times"):
        lazysat.solve("vdw:4,5,55", workers=1, out=tmp_path, time_limit=20)


def test_workers_start_within_a_pool(tmp_path):
    done = python(f"""
import functools, multiprocessing, lazysat
with multiprocessing.Pool(1) as pool:
    print(pool.apply(lazysat.solve, ["vdw:3,4,18"], dict(workers=1, out={str(tmp_path)!r})).status)
""")
    assert (done.stdout, done.stderr) == ("UNSAT\n", "")


def test_dasks_loggers_are_left_as_they_were(tmp_path):
    logging.getLogger("distributed").setLevel(logging.INFO)
    assert lazysat.solve("vdw:3,4,18", workers=1, out=tmp_path).status == "UNSAT"
    assert logging.getLogger("distributed").level == logging.INFO


def test_ctrl_c_at_a_terminal_leaves_no_folder_and_no_traceback(tmp_path):
    (temporary := tmp_path / "tmp").mkdir()
    flags = "--workers", 2, "--cube-conflicts", 50, "--out", tmp_path
    environment = os.environ | {"TMPDIR": str(temporary)}
    with start(HARD, *flags, env=environment, start_new_session=True) as process:
        wait_until(lambda: stored_cubes(tmp_path))
        os.killpg(process.pid, signal.SIGINT)
        output, errors = process.communicate(timeout=30)
    assert (output.endswith("s UNKNOWN\n"), errors, list(temporary.iterdir())) == (True, "", [])


@pytest.mark.slow
def test_local_workers_and_their_scheduler_answer_no_one_without_the_certificate():
    code = """
import asyncio, sys
from distributed import Security
from distributed.core import rpc
async def ask(address, **how):
    try:
        async with rpc(address, timeout=1, **how) as other:
            await asyncio.wait_for(other.identity(), 3)
        return True
    except Exception:
        return False
own = Security.temporary().get_connection_args("client")
own["ssl_context"].verify_mode = 0
for place in sys.argv[1:]:
    print(asyncio.run(ask(f"tcp://{place}")))
    print(asyncio.run(ask(f"tls://{place}", connection_args=own)))
"""
    with dask_client(1, None) as client:
        places = [a.partition("://")[2] for a in (client.scheduler.address, *client.nthreads())]
        said = subprocess.check_output([sys.executable, "-c", code, *places], text=True)
        assert client.submit(abs, -1).result() == 1
    assert said.split() == ["False"] * 4
