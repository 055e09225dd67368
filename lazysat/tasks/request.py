"""What `solve` is asked for, and what it has found so far. This needs no compiled code."""

from typing import Any

import attrs

from lazysat.errors import InputError
from lazysat.formats.output import set_aside
from lazysat.model.formula import Bools
from lazysat.options import Options
from lazysat.system.cluster import check_cluster_flags

STATUS = {True: "SAT", False: "UNSAT", None: "UNKNOWN"}


@attrs.frozen(kw_only=True)
class ProofRequest:
    path: str | None = None
    format: str = "drat"
    binary: bool = True
    verify: bool | None = None


@attrs.frozen
class Cluster:
    """Where cubes are conquered, if anywhere, and the folder that keeps the work."""

    workers: int | None = None
    scheduler: str | None = None
    out: str | None = None

    def __attrs_post_init__(self) -> None:
        if self.is_wanted:
            check_cluster_flags(self.workers, self.scheduler)

    def check(self, options: Options) -> None:
        if self.is_wanted and options.break_symmetry:
            raise InputError("cubes are assumptions, which break_symmetry does not allow")
        if self.is_wanted and options.check:
            raise InputError("check follows each search's own log, and cubes share one; use verify")

    @property
    def is_wanted(self) -> bool:
        return self.workers is not None or self.scheduler is not None


@attrs.frozen(kw_only=True)
class Request:
    source: Any  # a spec or a path; from the library, also a problem or clauses
    options: Options
    proof: ProofRequest
    plot: str | None
    relaxed: bool
    cluster: Cluster
    trace: Any = None  # a function, or a path

    def __attrs_post_init__(self) -> None:
        if self.cluster.out is not None and not self.cluster.is_wanted:
            raise InputError("--out keeps cubes, and needs --workers or --scheduler")
        self.cluster.check(self.options)
        if self.trace is not None and self.cluster.is_wanted:
            raise InputError("a trace is of one search, and cannot be had from workers")


@attrs.define
class Findings:
    """Filled in as the work goes, so that an interrupted run can tell what it has."""

    answer: bool | None = None
    model: Bools | None = None
    names: dict[int, str] | None = None  # of its variables, in the file
    seconds: float | None = None
    setup: dict[str, Any] = attrs.Factory(dict)
    comments: list[str] = attrs.Factory(list)
    drawing: list[str] = attrs.Factory(list)
    verified: bool = False
    owns_outputs: bool = False  # they are known to be no inputs


def set_older_outputs_aside(request: Request, findings: Findings) -> None:
    """Call with the answer. An older proof or picture must not pass for one that it lacks."""
    if findings.owns_outputs and request.proof.path and findings.answer is not False:
        set_aside(request.proof.path, "this run has no proof")
    if findings.owns_outputs and request.plot and not findings.answer:
        set_aside(request.plot, "this run has no picture")
