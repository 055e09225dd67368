"""The arguments and flags that several commands have."""

from typing import Annotated, Any, Literal

from cyclopts import Parameter

from lazysat.lab.summary import Measure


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
ProblemName = Annotated[str, PROBLEM]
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
Certificate = Annotated[
    Literal["lrat", "slrat"], Parameter(help="Of the certificate in --out; slrat is far shorter.")
]
Workers = Annotated[int | None, Parameter(help="Start so many Dask workers on this machine.")]
Address = Annotated[str | None, Parameter(help="Use the Dask cluster at this address.")]
