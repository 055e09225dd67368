"""A Dask client, on a cluster of our own on loopback or on an existing one."""

import contextlib
import functools
import logging
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from lazysat.errors import RESUMES, InputError, LazysatError, import_extra
from lazysat.system.folders import temporary_folder, tidying
from lazysat.system.local_workers import LocalWorkers

_CONNECT_SECONDS, _CLOSE_SECONDS = 15, 5
_SILENT_SECONDS = 20  # without a heartbeat, while other workers send theirs
_LOGGERS = ("distributed", "distributed.client", "tornado", "tornado.application", "asyncio")
_QUIET = {  # Dask's self-observation would wake each of our own workers a hundred times a second
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "5s",
}


def check_cluster_flags(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("give workers or a scheduler, not both: an existing cluster has its own")
    if workers is not None and (isinstance(workers, bool) or workers not in range(1, 1025)):
        raise InputError(f"workers must be an integer from 1 to 1024, not {workers!r}")
    import_extra("distributed", "lab")


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """Dask logs pages about what we report in one message."""
    loggers = list(map(logging.getLogger, _LOGGERS))
    levels = [logger.level for logger in loggers]
    try:
        for logger in loggers:
            logger.setLevel(logging.CRITICAL + 1)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed")  # advice to Dask's own users
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _private(distributed: Any, folder: Path) -> dict[str, Any]:
    """Settings that let no other user in. Whoever reaches Dask's ports can run code there.

    Each side must show a new certificate, which lies in a folder that only we can read.
    """
    import_extra("cryptography", "lab")
    made, tls = distributed.Security.temporary(), "distributed.comm.tls"
    (certificate := folder / "certificate").write_text(made.tls_ca_file)
    (key := folder / "key").write_text(made.tls_client_key)
    settings: dict[str, Any] = {"distributed.comm.require-encryption": True}
    for role in ("scheduler", "worker", "client"):
        settings |= {f"{tls}.{role}.cert": str(certificate), f"{tls}.{role}.key": str(key)}
    no_pages = {f"distributed.{role}.http.routes": list[str]() for role in ("scheduler", "worker")}
    return settings | no_pages | {f"{tls}.ca-file": str(certificate)}


@contextlib.contextmanager
def dask_client(workers: int | None, scheduler: str | None) -> Iterator[Any]:
    distributed, dask = import_extra("distributed", "lab"), import_extra("dask", "lab")
    with contextlib.ExitStack() as stack:
        stack.enter_context(_silenced())
        target, local = scheduler, None
        if not scheduler:
            folder = stack.enter_context(temporary_folder())
            settings = _QUIET | _private(distributed, folder) | {"temporary-directory": str(folder)}
            stack.enter_context(dask.config.set(settings))
            cluster = distributed.LocalCluster(
                n_workers=0,
                host="127.0.0.1",
                security=distributed.Security(),
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                silence_logs=False,
            )
            target = stack.enter_context(cluster).scheduler_address
            inherited = dask.config.serialize(dask.config.config)
            local = LocalWorkers(workers or 1, target, folder, inherited)
            stack.enter_context(tidying(local.close))
        try:
            client = distributed.Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise LazysatError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
        stack.callback(_close, client)
        try:
            if local is not None:
                local.wait(lambda: len(client.nthreads()))
            yield client
        except Exception as error:
            is_closed = isinstance(error, distributed.comm.CommClosedError)
            if client.status == "running" and not is_closed:
                raise
            place = f" at {scheduler}" if scheduler else ""
            raise LazysatError(f"the Dask scheduler{place} is lost; {RESUMES}") from None


def _close(client: Any) -> None:
    with contextlib.suppress(Exception):  # the scheduler may be gone
        client.close(timeout=_CLOSE_SECONDS)


def running_workers(client: Any) -> dict[str, int]:
    """The threads of each worker that takes tasks. Dask pauses one that is short of memory."""
    workers = client.scheduler_info(n_workers=-1)["workers"]
    newest = max((worker["last_seen"] for worker in workers.values()), default=0)
    return {
        address: worker["nthreads"]
        for address, worker in workers.items()
        if worker["status"] == "running" and newest - worker["last_seen"] < _SILENT_SECONDS
    }


def run_on_workers(
    client: Any, function: Callable[[str], object], argument: str, workers: list[str] | None = None
) -> None:
    """On these or on all, as far as they answer soon. The scheduler may be gone too."""
    call = functools.partial(client.run, function, argument, workers=workers, on_error="ignore")
    with contextlib.suppress(Exception):
        client.sync(call, callback_timeout=2)
