"""The solver's flags, which are made from `Options`."""

import functools
from typing import TYPE_CHECKING, Annotated, Any

import attrs
from cyclopts import App, Group, Parameter

from lazysat.cli.supervise import supervise
from lazysat.options import FIELDS, Options
from lazysat.tasks.request import Request
from lazysat.tasks.series import Series

_GROUPS = {
    name: Group(name, sort_key=place, help=text, show=name == "Solver")
    for place, (name, text) in enumerate(
        [
            ("Solver", "--help-all adds the paper's and the tuning flags."),
            ("Eager mode", "The paper's filters and deletion rules, with its defaults."),
            ("Tuning", "For experiments on the solver itself; their meaning may change."),
        ]
    )
}


def _flag(field: Any, groups: dict[str, Group]) -> Any:
    kind = field.type if field.type is not Any else str if field.default else str | None
    has_negative = field.default in (True, None) and kind in (bool, bool | None)
    text, group = field.metadata["help"], groups[field.metadata["group"]]
    parameter = Parameter(help=text, group=group, negative=None if has_negative else ())
    annotated: Any = Annotated[kind, parameter]
    return attrs.field(default=field.default, type=annotated)


def _flags(groups: dict[str, Group]) -> Any:
    fields = {field.name: _flag(field, groups) for field in FIELDS}
    return Annotated[attrs.make_class("Flags", fields, kw_only=True) | None, Parameter(name="*")]


if TYPE_CHECKING:
    Flags = Options | None
else:
    Flags = _flags(_GROUPS)


def print_hidden_flags() -> None:
    groups = {name: attrs.evolve(group, show=not group.show) for name, group in _GROUPS.items()}

    def hidden(*, flags: Any = None) -> None:
        pass

    hidden.__annotations__["flags"] = _flags(groups)
    App(default_command=hidden, usage="", help_flags=(), version_flags=()).help_print([])


def options_of(flags: Flags) -> Options:
    return Options(**attrs.asdict(flags)) if flags else Options()


def series_of(flags: Flags, quiet: bool, verify: bool | None, **others: Any) -> Series:
    """One that a signal or the time limit can end in any phase."""
    return Series(Request(options_of(flags), verify, **others), runner(quiet))


def runner(quiet: bool) -> Any:
    return functools.partial(supervise, quiet=quiet)
