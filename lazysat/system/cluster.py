"""A Dask client, on a cluster of our own on loopback or on an existing one."""

import contextlib
import logging
import tempfile
import warnings
from collections.abc import Iterator
from typing import Any

from lazysat.errors import InputError, LazysatError, import_extra

_CONNECT_SECONDS, _CLOSE_SECONDS = 15, 5
_QUIET = {  # Dask's self-observation would wake each of our own workers a hundred times a second
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "5s",
}


def check_cluster_flags(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("give workers or a scheduler, not both: an existing cluster has its own")
    if workers is not None and not 1 <= workers <= 1024:
        raise InputError(f"workers must be from 1 to 1024, not {workers}")
    import_extra("distributed", "lab")


@contextlib.contextmanager
def dask_client(workers: int | None, scheduler: str | None) -> Iterator[Any]:
    distributed = import_extra("distributed", "lab")
    for name in ("distributed", "distributed.client", "tornado", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    with contextlib.ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", module="distributed")  # advice to Dask's own users
        stack.enter_context(import_extra("dask", "lab").config.set(_QUIET))
        target = scheduler or stack.enter_context(
            distributed.LocalCluster(
                n_workers=workers or 1,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
                local_directory=stack.enter_context(tempfile.TemporaryDirectory(prefix="lazysat-")),
            )
        )
        try:
            client = distributed.Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise LazysatError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
        stack.callback(_close, client)
        try:
            yield client
        except Exception as error:
            if client.status == "running" and not isinstance(
                error, distributed.comm.CommClosedError
            ):
                raise
            place = f" at {scheduler}" if scheduler else ""
            cause = f"the Dask scheduler{place} is lost; what was finished is stored"
            raise LazysatError(f"{cause}, and the same command resumes") from None


def _close(client: Any) -> None:
    with contextlib.suppress(Exception):  # the scheduler may be gone
        client.close(timeout=_CLOSE_SECONDS)


def worker_threads(client: Any) -> int:
    return int(sum(client.nthreads().values()))
