"""What a family of problems provides."""

import abc
from collections.abc import Iterable
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from lazysat.errors import FaultError, InputError
from lazysat.model.declarations import Symmetry
from lazysat.model.formula import Formula, Ints

Answer = TypeVar("Answer")


class Problem(abc.ABC):
    """A problem that can be put as a formula, and whose answer can be checked without one.

    A subclass needs `encode` alone. It may have `decode(model)`, `verify(answer)`, `draw(answer)`,
    `plot(answer, axes)` and `shown()`.

    >>> class Either(Problem):
    ...     def encode(self):
    ...         return Formula.of([[1, 2], [-1]])
    >>> solve(Either()).model
    [-1, 2]
    """

    usage: ClassVar[str]

    @classmethod
    def parse(cls, arguments: str) -> Self:
        """Build it from the text after the colon in a spec."""
        return cls(*whole_numbers(arguments.split(","), cls.usage, cls.usage.count(",") + 1))

    @abc.abstractmethod
    def encode(self) -> Formula:
        """The formula, laid out so that its clauses repeat, with its mapping and symmetries."""

    def decode(self, model: list[int]) -> Any:
        """The answer in the problem's own terms."""
        return model

    def verify(self, answer: Any) -> bool:
        """Whether the answer solves the problem. This should use no CNF."""
        return True

    def draw(self, answer: Any) -> list[str]:
        """The answer as lines of text."""
        return []

    def shown(self) -> list[int] | None:
        """The variables that users read, by which models differ; None for all."""
        return None

    def plot(self, answer: Any, axes: Any) -> None:
        """Draw the answer on matplotlib axes."""
        axes.axis("off")
        axes.text(
            0, 1, "\n".join(self.draw(answer)), family="monospace", va="top", parse_math=False
        )

    def files(self) -> list[Path]:
        """The files that it reads."""
        return []


def verified(problem: Problem, answer: Answer) -> Answer:
    if not problem.verify(answer):
        raise FaultError("the model found does not solve the problem")
    return answer


def whole_numbers(texts: list[str], usage: str, count: int | None = None) -> list[int]:
    if count not in (None, len(texts)):
        raise InputError(f"expected {usage}, with {count} numbers and not {len(texts)}")
    for text in map(str.strip, texts):
        if not (text.isascii() and text.isdigit()):
            raise InputError(f"expected {usage}, but {text!r} is not a whole number")
        if len(text) > 18:
            raise InputError(f"too large: {text[:30]} passes every limit on the size of a spec")
    return list(map(int, texts))


def at_least(low: int) -> Any:
    """A validator for attrs."""

    def check(problem: Any, field: Any, value: Any) -> None:
        for item in value if isinstance(value, tuple) else [value]:
            if isinstance(item, bool) or not isinstance(item, int | np.integer) or item < low:
                name = field.name.replace("_", " ")
                raise InputError(f"in {problem.usage}, {name} must be at least {low}, not {item!r}")

    return check


def clauses_of(*literals: ArrayLike) -> Ints:
    """A block of clauses, with one literal from each array. The arrays are broadcast."""
    return np.stack(np.broadcast_arrays(*literals), -1)


def files_and_number(arguments: str, usage: str) -> tuple[list[Path], int]:
    """Split `FILE,K` or `FILE,FILE,K`. A comma may stand in a file's name."""
    *parts, number = arguments.split(",")
    if len(parts) < usage.count(","):
        raise InputError(f"expected {usage}")
    names = [",".join(parts)]
    if usage.count(",") == 2:
        splits = [[",".join(parts[:cut]), ",".join(parts[cut:])] for cut in range(1, len(parts))]
        names = next((split for split in splits if Path(split[0]).is_file()), splits[0])
    return list(map(Path, names)), whole_numbers([number], usage)[0]


def at_most_one(rows: Ints) -> Ints:
    """A block of clauses: no two literals of a row are true."""
    first, second = np.triu_indices(rows.shape[1], 1)
    return clauses_of(-rows[:, first], -rows[:, second])


def column_symmetries(table: Ints) -> list[Symmetry]:
    """A swap and a rotation, which generate all permutations of the columns."""
    generators = [Symmetry(table[:, :2].tolist()), Symmetry(table.tolist())]
    return generators[: max(table.shape[1] - 1, 0)] if len(table) else []


def first_true(model: list[int], rows: int, columns: int) -> list[int]:
    """For each row of the first variables, the first true column, from 1."""
    true = np.reshape(model[: rows * columns], (rows, columns)) > 0
    chosen: list[int] = (true.argmax(1) + 1).tolist() if true.size else []
    return chosen


def pairs_in_lines(names: Iterable[object], values: list[int]) -> list[str]:
    cells = [f"{name}:{value}" for name, value in zip(names, values, strict=True)]
    return [" ".join(cells[first : first + 12]) for first in range(0, len(cells), 12)]


def plot_on_circle(axes: Any, nodes: int, edges: ArrayLike, **style: Any) -> Any:
    """Draw the edges between nodes from 1 on a circle, and give the nodes' places."""
    angles = 2 * np.pi * np.arange(nodes) / max(nodes, 1)
    places = np.stack([np.sin(angles), np.cos(angles)])
    ends = np.reshape(edges, (-1, 2)).astype(int)
    lines = np.pad(places[:, ends - 1], [(0, 0), (0, 0), (0, 1)], constant_values=np.nan)
    axes.plot(*lines.reshape(2, -1), **style)
    axes.set_aspect("equal")
    axes.axis("off")
    return places


def shown_variables(formula: Formula, family: Problem | None) -> list[int]:
    """Those by which models differ."""
    formula.refuse_unread("projection")
    own = None if family is None else family.shown()
    choices = own, formula.projection, range(1, formula.variables + 1)
    return list(next(choice for choice in choices if choice is not None))
