"""What a family of problems provides."""

import abc
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar

from lazysat.errors import FaultError, InputError
from lazysat.model.formula import Formula
from lazysat.model.literals import is_integer

T = TypeVar("T")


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
        text = "\n".join(self.draw(answer))
        axes.text(0, 1, text, family="monospace", va="top", parse_math=False)

    def files(self) -> list[Path]:
        """The files that it reads."""
        return [Path(path)] if (path := getattr(self, "path", None)) else []


def verified(problem: Problem, answer: T) -> T:
    if not problem.verify(answer):
        raise FaultError("the model found does not solve the problem")
    return answer


def example_in(model: list[int], family: Problem | None) -> tuple[Problem, Any] | None:
    """The family with its verified answer, if there is one."""
    return None if family is None else (family, verified(family, family.decode(model)))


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
            if not is_integer(item) or item < low:
                name = field.name.replace("_", " ")
                raise InputError(f"in {problem.usage}, {name} must be at least {low}, not {item!r}")

    return check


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


def shown_variables(formula: Formula, family: Problem | None) -> list[int]:
    """Those by which models differ."""
    formula.refuse_unread("projection")
    own = None if family is None else family.shown()
    choices = own, formula.projection, range(1, formula.variables + 1)
    return list(next(choice for choice in choices if choice is not None))
