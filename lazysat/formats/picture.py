"""Save matplotlib figures. No window or global state is involved."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lazysat.errors import InputError, import_extra
from lazysat.formats.output import check_output, whole_file

_FORMATS = ("png", "pdf", "svg", "jpg", "jpeg")


def new_axes(width: float = 6.4, height: float = 4.4) -> Any:
    figure = import_extra("matplotlib.figure", "plot").Figure((width, height), layout="constrained")
    return figure.add_subplot()


def check_picture_path(path: str | Path, inputs: Iterable[str | Path]) -> None:
    if Path(path).suffix[1:].lower() not in _FORMATS:
        raise InputError(f"a picture's name must end in one of .{', .'.join(_FORMATS)}", path)
    check_output(path, inputs)
    import_extra("matplotlib.figure", "plot")


def save(axes: Any, path: str | Path) -> None:
    with whole_file(path) as file:
        axes.figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=130)


def plot_answer(problem: Any, answer: Any, path: str | Path) -> None:
    axes = new_axes()
    problem.plot(answer, axes)
    save(axes, path)
