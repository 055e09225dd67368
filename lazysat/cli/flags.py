"""Flags that commands share. The solver's own are made from `Options`."""

import functools
from typing import TYPE_CHECKING, Annotated, Any

import attrs
from cyclopts import App, Group, Parameter

from lazysat.cli.supervise import supervise
from lazysat.lab.summary import Measure
from lazysat.options import FIELDS, RENAMED, RETIRED, Options
from lazysat.tasks.series import Series

_GROUPS = {
    name: Group(name, sort_key=place, help=text, show=name == "Solver")
    for place, (name, text) in enumerate(
        [
            ("Solver", "--help-all adds the paper's and the tuning flags."),
            ("Eager mode", "The paper's filters and deletion rules, with its defaults."),
            ("Tuning", "For experiments on the solver itself; their meaning may change."),
            ("Released", "Flags of earlier releases, which stay accepted."),
        ]
    )
}


def _flag(field: Any, groups: dict[str, Group]) -> Any:
    kind = field.type if field.type is not Any else str if field.default else str | None
    negative: dict[str, Any] = (
        {} if field.default in (True, None) and kind in (bool, bool | None) else {"negative": ()}
    )
    parameter = Parameter(
        help=field.metadata["help"], group=groups[field.metadata["group"]], **negative
    )
    annotated: Any = Annotated[kind, parameter]
    return attrs.field(default=field.default, type=annotated)


def _flags(groups: dict[str, Group]) -> Any:
    fields = {field.name: _flag(field, groups) for field in FIELDS}
    for name in [*RENAMED, *RETIRED]:
        now = RENAMED.get(name, name)
        kind = type(RETIRED[now]) if now in RETIRED else attrs.fields_dict(Options)[now].type
        text = "Has no effect now." if now in RETIRED else f"Now --{now.replace('_', '-')}."
        parameter = Parameter(help=text, group=groups["Released"])
        fields[name] = attrs.field(default=None, type=Annotated[kind | None, parameter])  # type: ignore[operator, call-overload]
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
    defaults = attrs.asdict(type(flags)()) if flags else {}
    given = attrs.asdict(flags) if flags else {}
    return Options(**{name: value for name, value in given.items() if value != defaults[name]})


def series_of(flags: Flags, quiet: bool, verify: bool | None = None) -> Series:
    """One that a signal or the time limit can end in any phase."""
    return Series(options_of(flags), verify, functools.partial(supervise, quiet=quiet))


def switch(text: str, *names: str) -> Parameter:
    return Parameter(name=names or None, help=text, negative=(), show_default=False)


def _dash_alone(_: Any, value: str | tuple[str, ...]) -> None:
    for text in [value] if isinstance(value, str) else value:
        if text.startswith("-") and text != "-":
            raise ValueError("There is no such option.")


PROBLEM = Parameter(
    help="A DIMACS file (plain, gzip, bzip2, xz), - for standard input, or a spec: vdw:3,4,18.",
    allow_leading_hyphen=True,
    validator=_dash_alone,
)
Problem = Annotated[str, PROBLEM]
Measured = Annotated[Measure, Parameter(help="What the ratios, intervals and plots are of.")]
Json = Annotated[bool, switch("Print one JSON object and nothing else.")]
Quiet = Annotated[bool, switch("Print the answer only.", "--quiet", "-q")]
Verify = Annotated[
    bool | None,
    Parameter(
        help="Check every refutation, or none. By default: those that rest on e-clauses, images "
        "or breaking.",
        show_default=False,
    ),
]
Relaxed = Annotated[bool, switch("Accept a DIMACS header whose counts are wrong.")]
Plot = Annotated[
    str | None, Parameter(help="Draw the answer into this picture file (PNG, PDF, SVG).")
]
Workers = Annotated[int | None, Parameter(help="Start so many Dask workers on this machine.")]
Scheduler = Annotated[str | None, Parameter(help="Use the Dask cluster at this address.")]
