"""`lazysat solve`."""

import contextlib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import attrs
from cyclopts import Parameter

from lazysat.cli.flags import Flags, Json, Plot, Problem, Quiet, Relaxed, options_of, switch
from lazysat.cli.printing import print_comments, print_json, setup_lines, statistics_lines
from lazysat.cli.supervise import Control, Interrupted, supervise
from lazysat.errors import InputError
from lazysat.options import Options

if TYPE_CHECKING:
    from lazysat.lab.certify import ProofRequest

_ANSWERS = {
    True: ("SAT", "SATISFIABLE", 10),
    False: ("UNSAT", "UNSATISFIABLE", 20),
    None: ("UNKNOWN", "UNKNOWN", 0),
}
_VALUES_A_LINE = 16


@attrs.define
class _Report:
    """Filled in as the work goes, so that an interrupted run prints what it has."""

    answer: bool | None = None
    model: list[int] | None = None
    seconds: float | None = None
    setup: dict[str, Any] = attrs.Factory(dict)
    comments: list[str] = attrs.Factory(list)
    drawing: list[str] = attrs.Factory(list)
    verified: bool = False


def solve(
    problem: Problem,
    proof: Annotated[str | None, Parameter(help="Write the proof of an UNSAT answer here.")] = None,
    *,
    proof_format: Annotated[
        Literal["drat", "lrat"], Parameter(help="LRAT is always text.")
    ] = "drat",
    binary: Annotated[bool, Parameter(help="Write DRAT in binary.")] = True,
    verify: Annotated[bool, switch("Prove an UNSAT answer and check the proof.")] = False,
    plot: Plot = None,
    relaxed: Relaxed = False,
    json: Json = False,
    quiet: Quiet = False,
    flags: Flags = None,
) -> int:
    """Solve a formula. The exit status is 10 for SAT, 20 for UNSAT and 0 for unknown."""
    options, report = options_of(flags), _Report()
    control = Control(options.time_limit, quiet)

    def work() -> None:
        from lazysat.lab.certify import ProofRequest

        request = ProofRequest(proof, proof_format == "lrat", binary, verify)
        _solve(problem, options, request, plot, relaxed, control, report)

    with contextlib.suppress(Interrupted):
        supervise(work, control)
    return _print(attrs.evolve(report), control, json, quiet)


def _solve(
    source: str,
    options: Options,
    request: "ProofRequest",
    plot: str | None,
    relaxed: bool,
    control: Control,
    report: _Report,
) -> None:
    from lazysat import problems
    from lazysat.lab import picture
    from lazysat.problems.family import verified
    from lazysat.solver import Solver

    family = problems.problem(source) if problems.is_spec(source) else None
    named = [value for value in (options.mapping, options.symmetry, options.non_symmetric) if value]
    inputs = [source, *named, *(family.files() if family else [])]
    folder = request.prepare(inputs)
    if plot is not None:
        if family is None:
            raise InputError("--plot needs a spec such as vdw:3,4,17; a DIMACS file has no picture")
        if request.path and Path(plot).resolve() == Path(request.path).resolve():
            raise InputError("the proof and the picture need a file each", plot)
        picture.check_picture_path(plot, inputs)
    solver = Solver(with_proof=folder, **options.keywords(time_limit=None))

    def look(statistics: dict[str, Any]) -> bool:
        control.statistics, report.setup = statistics, solver.setup()
        return control.stopping()

    control.start_clock()
    control.announce("reading")
    formula = family.encode() if family else problems.load(source, relaxed=relaxed)[0]
    report.comments.append(f"{formula.variables} variables, {len(formula)} clauses")
    solver.append_formula(formula)
    solver.set_callback(look)
    control.announce("solving")
    answer = solver.solve()
    look(solver.accum_stats())
    report.seconds, model = solver.time(), solver.get_model()
    if family and model is not None:
        decoded = verified(family, family.decode(model))
        report.drawing = family.draw(decoded)
        if plot is not None:
            picture.plot_answer(family, decoded, plot)
    if answer is False and folder:
        report.comments += request.fulfil(solver, control.announce)
        report.verified = request.verify
    report.model, report.answer = model, answer


def _print(report: _Report, control: Control, json: bool, quiet: bool) -> int:
    status, line, code = _ANSWERS[report.answer]
    seconds = control.elapsed() if report.seconds is None else report.seconds
    model = report.model if report.answer else None
    if json:
        fields = {"mapping": "none"} | report.setup | {"verified": report.verified}
        print_json(
            status=status, model=model, seconds=seconds, statistics=control.statistics, **fields
        )
        return code
    if not quiet:
        setup = setup_lines(report.setup) if report.setup else []
        print_comments(report.comments[:1] + setup + statistics_lines(control.statistics, seconds))
        print_comments(report.comments[1:] + report.drawing)
    print(f"s {line}")
    if model is not None:
        words = [*map(str, model), "0"]
        starts = range(0, len(words), _VALUES_A_LINE)
        print("\n".join("v " + " ".join(words[i : i + _VALUES_A_LINE]) for i in starts))
    return code
