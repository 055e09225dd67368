"""What a command or a function is asked for, besides its problem."""

import os
from pathlib import Path
from typing import Any

import attrs

from lazysat.errors import InputError
from lazysat.formats.picture import check_picture_path
from lazysat.options import Options
from lazysat.system.cluster import check_cluster_flags


def checked_name(value: Any) -> str | None:
    if not isinstance(value, str | os.PathLike | None):
        raise InputError(f"expected a path, not {value!r}")
    return None if value is None else os.fspath(value)


@attrs.frozen
class Request:
    options: Options
    verify: bool | None = None
    relaxed: bool = False
    plot: str | None = attrs.field(default=None, converter=checked_name)
    proof: str | None = attrs.field(default=None, converter=checked_name)
    proof_format: str = "lrat"  # of that, or of the certificate in `out`
    binary: bool = True
    workers: int | None = None
    scheduler: str | None = None
    out: str | None = attrs.field(default=None, converter=checked_name)  # keeps the work

    def __attrs_post_init__(self) -> None:
        if not self.has_cluster:
            return
        check_cluster_flags(self.workers, self.scheduler)
        if self.options.break_symmetry:
            raise InputError("cubes are assumptions, which break_symmetry does not allow")
        if self.options.cpu_limit is not None:
            raise InputError("cpu_limit cannot see the workers' time; use time_limit")
        if self.options.check:
            raise InputError("check follows each search's own log, and cubes share one; use verify")

    @property
    def has_cluster(self) -> bool:
        return self.workers is not None or self.scheduler is not None

    def inputs(self, *sources: Any) -> list[str | Path]:
        """The files that these or the options may name, which no output is to overwrite."""
        options = self.options
        named = *sources, options.mapping, options.symmetry, options.non_symmetric
        return [name for name in named if isinstance(name, str | Path)]

    def check_plot(self, *sources: Any) -> None:
        if self.plot is not None:
            check_picture_path(self.plot, self.inputs(*sources))
