import subprocess
import sys
import time

import pytest
from distributed import Client


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Cluster:
    """A real scheduler and two workers on loopback. They share no folder with the command."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        flags = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        self.start("scheduler", *flags, "--port", "0", "--scheduler-file", "address")
        with Client(scheduler_file=folder / "address", timeout=60) as client:
            self.address = client.scheduler.address
            flags += ["--nthreads", "1", "--no-nanny"]
            self.workers = [self.start("worker", self.address, *flags) for _ in range(2)]
            client.wait_for_workers(2, timeout=60)

    def start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments]
        self.processes.append(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]


@pytest.fixture
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.wait()
