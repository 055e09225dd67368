"""A family of the user's own: a function that gives clauses, or a subclass of `Problem`."""

import contextlib
import functools
import inspect
import os
import re
import sys
import traceback
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat.errors import InputError, LazysatError
from lazysat.formats.source import read_text
from lazysat.model.formula import Formula, as_formula
from lazysat.options import check_keys
from lazysat.problems.family import Problem
from lazysat.system.version import PACKAGE

SPEC = re.compile(r"(.+?\.py):(\w*)(?:,(.*))?", re.DOTALL)


@contextlib.contextmanager
def _blaming(file: str) -> Iterator[None]:
    """An error is told with the last line of this file that it passed. Its neighbours import."""
    folder = os.path.dirname(os.path.abspath(file))
    sys.path.append(folder)
    try:
        with contextlib.redirect_stdout(sys.stderr):  # standard output is for the answer
            yield
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
        kind = "" if isinstance(error, LazysatError) else f"{type(error).__name__}: "
        cause = f"{kind}{error}"
        if isinstance(error, SyntaxError) and error.filename == file:
            lines, cause = [error.lineno], f"{type(error).__name__}: {error.msg}"
        raise InputError(cause, file, lines[-1] if lines else None) from error
    finally:
        sys.path.remove(folder)


@functools.lru_cache(16)
def _module(file: str, text: str) -> types.ModuleType:
    module = types.ModuleType(f"_lazysat_own_{Path(file).stem}")
    module.__file__, sys.modules[module.__name__] = file, module
    with _blaming(file):
        exec(compile(text, file, "exec", dont_inherit=True), vars(module))
    return module


@attrs.frozen
class Own(Problem):
    """It stands between the solver and the user's code, which runs when it is first needed."""

    make: Callable[..., Any]
    arguments: tuple[Any, ...]
    file: str
    _made: list[Any] = attrs.field(factory=list, init=False, eq=False, repr=False)

    @classmethod
    def of(cls, make: Any, *arguments: Any) -> "Own":
        named = getattr(make, "func", make)  # of a partial
        try:
            return cls(make, arguments, inspect.getfile(named))
        except (TypeError, OSError):
            return cls(make, arguments, repr(named))

    @property
    def name(self) -> str:
        """As a spec, without its folder."""
        function = getattr(getattr(self.make, "func", self.make), "__name__", "its function")
        return ",".join([f"{Path(self.file).name}:{function}", *map(str, self.arguments)])

    def with_last(self, argument: int) -> "Own":
        return attrs.evolve(self, arguments=(*self.arguments, argument))

    def _problem(self) -> Any:
        if not self._made:
            parse = getattr(getattr(self.make, "parse", None), "__func__", None)
            parses = parse not in (None, vars(Problem)["parse"].__func__)
            text, make = ",".join(map(str, self.arguments)), self.make
            made = make.parse(text) if parses else make(*self.arguments)  # type: ignore[attr-defined]
            self._made.append(made if isinstance(made, Problem) else _Clauses(_formula(made)))
        return self._made[0]

    def encode(self) -> Formula:
        with _blaming(self.file):
            return _formula(self._problem().encode())

    def decode(self, model: list[int]) -> Any:
        with _blaming(self.file):
            return self._problem().decode(model)

    def verify(self, answer: Any) -> bool:
        with _blaming(self.file):
            if not self._problem().verify(answer):
                raise InputError("a model of its formula does not pass its own `verify`")
        return True

    def draw(self, answer: Any) -> list[str]:
        with _blaming(self.file):
            lines = self._problem().draw(answer)
            return lines.splitlines() if isinstance(lines, str) else list(map(str, lines))

    def plot(self, answer: Any, axes: Any) -> None:
        with _blaming(self.file):
            self._problem().plot(answer, axes)

    def shown(self) -> list[int] | None:
        with _blaming(self.file):
            return self._problem().shown()

    def files(self) -> list[Path]:
        return [Path(self.file)]


@attrs.frozen
class _Clauses(Problem):
    formula: Formula

    def encode(self) -> Formula:
        return self.formula


def _formula(made: Any) -> Formula:
    if made is None:
        raise InputError("the function returns None, and not clauses or a Formula")
    return as_formula(made)


def from_spec(spec: re.Match[str]) -> Own:
    """This runs the file."""
    file, name, rest = spec.groups()
    names = vars(_module(file, read_text(file)))
    functions = [name for name, value in names.items() if callable(value)]
    check_keys([name], functions, f"name in {file}")
    texts = [] if rest is None else rest.split(",")
    whole = (int(text) if re.fullmatch(r"\s*[-+]?[0-9]{1,18}\s*", text) else text for text in texts)
    return Own(names[name], tuple(whole), file)


def guarded(problem: Problem) -> Problem:
    """As it is, if it is one of the package's."""
    own = Own.of(type(problem))
    return problem if Path(own.file).is_relative_to(PACKAGE) else Own(lambda: problem, (), own.file)
