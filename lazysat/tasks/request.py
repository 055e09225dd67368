"""What `solve` is asked for, and what it has found so far. This needs no compiled code."""

from typing import Any

import attrs

from lazysat.errors import InputError
from lazysat.model.formula import Bools
from lazysat.options import Options
from lazysat.system.cluster import check_cluster_flags


@attrs.frozen(kw_only=True)
class ProofRequest:
    path: str | None = None
    format: str = "drat"
    binary: bool = True
    verify: bool = False


@attrs.frozen(kw_only=True)
class Request:
    source: str
    options: Options
    proof: ProofRequest
    plot: str | None
    relaxed: bool
    workers: int | None
    scheduler: str | None
    out: str | None

    def __attrs_post_init__(self) -> None:
        if self.has_cluster:
            check_cluster_flags(self.workers, self.scheduler)
        elif self.out is not None:
            raise InputError("--out keeps cubes, and needs --workers or --scheduler")

    @property
    def has_cluster(self) -> bool:
        return self.workers is not None or self.scheduler is not None


@attrs.define
class Findings:
    """Filled in as the work goes, so that an interrupted run can tell what it has."""

    answer: bool | None = None
    model: Bools | None = None
    seconds: float | None = None
    setup: dict[str, Any] = attrs.Factory(dict)
    comments: list[str] = attrs.Factory(list)
    drawing: list[str] = attrs.Factory(list)
    verified: bool = False
