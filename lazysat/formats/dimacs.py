"""Read DIMACS CNF, KNF and CNF+. design/command-line.md lists what is accepted and refused."""

import itertools
import re
from pathlib import Path

import numpy as np

from lazysat.errors import InputError, located, logger
from lazysat.formats import opb, tokens, wcnf
from lazysat.formats.hints import Hints
from lazysat.formats.source import (
    as_utf8,
    byte_chunks,
    display_name,
    integers,
    is_named,
    whole_lines,
)
from lazysat.jit import span
from lazysat.model.formula import Formula
from lazysat.model.limits import MAX_CLAUSES, MAX_LITERALS, MAX_VARIABLES
from lazysat.model.literals import checked_sum
from lazysat.model.weights import AtMost

_REST_OF_LINE = re.compile(rb"[^\r\n]*")
_HEADER = re.compile(
    r"p\s+(cnf\+?|knf)\s+([0-9]{1,30})\s+([0-9]{1,30})(\s+c(\s.*)?)?", re.IGNORECASE
)
_NUMBER = r"[-+]?[0-9]{1,100}"
_WEIGHTED = re.compile(
    rf"[wW]((?:\s+{_NUMBER}\s*\*\s*{_NUMBER})*)\s*([<>])=\s*({_NUMBER})(?:\s+0)?"
)
_WCNF = "WCNF (weighted MaxSAT), which is for the command optimum"
_OTHER_FORMATS = {
    r"p\s+wcnf\b|h\s": _WCNF,
    r"p\s+inccnf\b": "iCNF (incremental, with lines of assumptions)",
    r"p\s+gcnf\b|\{[0-9]+\}": "GCNF (clauses in groups)",
    r"p\s+pcnf\b|vp\s": "the projected CNF of 2020, whose 'vp' lines are now 'c p show'",
    r"[ae]\s+-?[0-9]|p\s+qcnf\b": "QDIMACS (quantified), or iCNF's line of assumptions",
    r"x\s*-?[0-9]|p\s+x[cn]": "CNF with XOR constraints",
    r"g\s+-?[0-9]": "a guarded constraint, which one literal switches off",
    r"w\s+-?[0-9]+\s*\*": "a constraint with weights, which needs the header 'p cnf+'",
    r"w\s+-?[0-9]+\s+[-+0-9.e/]+(\s+0)?$": "a literal's weight, for weighted model counting",
    r"[bw]\s+-?[0-9]|=|[<>]\s": "a kind of cardinality constraint other than KNF's and CNF+'s",
    r"a[ai]g\s+[0-9]": "an AIGER circuit",
    r"PK\x03\x04|7z\ufffd": "a zip or 7z archive, to be unpacked first",
}
_CNF = r"(cnf|dimacs)(\.\w+)?"  # as the end of a name
_CNF_OR_WCNF = (
    "with no header, each clause's first number may be a literal or WCNF's weight; add 'p cnf "
    "VARIABLES CLAUSES', or end the name in .cnf or .wcnf; --relaxed reads it as CNF"
)
_RELAX = "--relaxed accepts this"


def read_dimacs(path: str | Path, *, relaxed: bool = False) -> Formula:
    """Read a DIMACS or OPB file, plain or compressed; `-` is standard input.

    With `relaxed`, the header's two counts need not be right.

    >>> write_dimacs([[1, -2], [2]], "two.cnf")
    >>> list(read_dimacs("two.cnf"))
    [[1, -2], [2]]
    """
    return read_formula(path, relaxed=relaxed, may_be_soft=False)


def read_formula(path: str | Path, *, relaxed: bool, may_be_soft: bool) -> Formula:
    """The format is told by the content, and else by the name."""
    name, pieces = display_name(path), whole_lines(as_utf8(byte_chunks(path)))
    known = list(pieces) if may_be_soft else []  # a hard clause may be the file's last line
    while not any(map(bytes.strip, known)) and (piece := next(pieces, None)) is not None:
        known.append(piece)
    pieces, is_opb = itertools.chain(known, pieces), opb.is_opb(name, known)
    is_wcnf = may_be_soft and (is_named(name, "wcnf") or any(map(wcnf.LOOKS_LIKE.search, known)))
    if is_opb or is_wcnf:
        lines = [line.decode(errors="replace") for piece in pieces for line in piece.splitlines()]
        return (opb.parse_opb if is_opb else wcnf.parse_wcnf)(lines, name, relaxed=relaxed)
    reader = _Reader(name, relaxed)
    for text in pieces:
        reader.feed(text)
    return reader.finish()


def _not_read(what: str) -> str:
    return f"this is {what}; only DIMACS CNF, KNF, CNF+ and OPB are read here"


class _Reader:
    def __init__(self, name: str, relaxed: bool) -> None:
        self.name, self.relaxed = name, relaxed
        self.state = state = tokens.Tokens()
        self.header: tuple[int, int] | None = None
        self.ended_after: int | None = None  # clauses before SATLIB's %
        self.hints, self.format = Hints(), "cnf"
        self.atmost: list[AtMost] = []
        state.offsets.assign([0])
        state.line, state.line_is_fresh = 1, True
        state.max_variable, state.max_clauses = MAX_VARIABLES, MAX_CLAUSES

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.name, self.state.line)

    def feed(self, text: bytes) -> None:
        state, view = self.state, span(np.frombuffer(text, np.int8), np.int8)
        state.position = 0
        while stop := tokens.tokenize(state, view):
            rest = _REST_OF_LINE.match(text, state.position)
            assert rest is not None
            self.handle(stop, rest[0].decode(errors="replace").strip())
            state.position = rest.end()
        if len(state.literals) > MAX_LITERALS:
            raise self.error(f"the formula passes the limit of {MAX_LITERALS:,} literals")

    def handle(self, stop: int, line: str) -> None:
        token = (line.split() or [line])[0][:40]
        if stop == tokens.BIG_VARIABLE:
            self.refuse_bare_wcnf()
        if stop == tokens.HINT:
            self.hints.read(line, self.name, self.state.line)
        elif stop == tokens.BIG_VARIABLE and abs(int(token)) > MAX_VARIABLES:
            raise self.error(f"literal {token} passes the limit of {MAX_VARIABLES:,} variables")
        elif stop == tokens.BIG_VARIABLE:
            cause = f"literal {token} is above the header's {self.state.max_variable} variables"
            raise self.error(f"{cause}; {_RELAX}")
        elif stop == tokens.EXTRA_CLAUSE:
            raise self.error(self.why_no_more_clauses())
        elif token in ("%", "%0", "\x1a"):
            self.close_last_clause()
            if self.ended_after is None:
                self.ended_after, self.state.max_clauses = len(self.state.offsets) - 1, 0
        elif header := _HEADER.fullmatch(line):
            self.format = header[1].lower()
            self.read_header(int(header[2]), int(header[3]))
        elif token.lower() == "k" or token.startswith(("<=", ">=")):
            self.read_constraint(re.sub(r"\s[cC](\s.*)?$", "", line))
        elif token.lower() == "w" and self.format == "cnf+":
            self.read_weighted(re.sub(r"\s[cC](\s.*)?$", "", line))
        else:
            for pattern, name in _OTHER_FORMATS.items():
                if re.match(pattern, line, re.IGNORECASE):
                    raise self.error(_not_read(name))
            if token.lower() == "p":
                raise self.error(f"the header must be 'p cnf VARIABLES CLAUSES', not {line[:60]!r}")
            raise self.error(f"{token!r} is not an integer literal")

    def refuse_bare_wcnf(self) -> None:
        """Without a header or a hard clause, only its name tells WCNF from CNF."""
        if self.header is None and is_named(self.name, "wcnf"):
            raise InputError(f"by its name {_not_read(_WCNF)}", self.name)

    def read_constraint(self, line: str) -> None:
        """KNF's `k BOUND LITERALS 0`, or the end of CNF+'s `LITERALS <= BOUND`."""
        state, is_knf = self.state, line[0] in "kK"
        if self.format != (needed := "knf" if is_knf else "cnf+"):
            raise self.error(f"a cardinality constraint needs the header 'p {needed}'")
        start, numbers = state.offsets.array[-1], integers(line[2:], self.name, state.line)
        literals = state.literals.array[start:].tolist()
        if is_knf and (literals or not state.line_is_fresh):
            raise self.error("the clause before this constraint lacks its 0")
        if is_knf and (len(numbers) < 2 or numbers[-1] or 0 in numbers[1:-1]):
            raise self.error("expected 'k BOUND LITERALS 0', on one line")
        if not is_knf and (not numbers or numbers[1:] not in ([], [0])):
            raise self.error(f"expected one bound after {line[:2]}")
        if not is_knf and (state.line_is_fresh or state.first_line != state.line):
            raise self.error(f"the literals must stand before {line[:2]}, on its own line")
        bound = numbers[0]
        literals = numbers[1:-1] if is_knf else literals
        self.admit(literals)
        state.literals.truncate(start)
        if not line.startswith("<"):
            literals, bound = [-literal for literal in literals], len(literals) - bound
        self.keep((literals, bound))

    def read_weighted(self, line: str) -> None:
        """CNF+'s `w WEIGHT*LITERAL ... <= BOUND`."""
        state = self.state
        if len(state.literals) > state.offsets.array[-1] or not state.line_is_fresh:
            raise self.error("the clause before this constraint lacks its 0")
        if not (parts := _WEIGHTED.fullmatch(line)):
            raise self.error("expected 'w WEIGHT*LITERAL ... <= BOUND', with whole numbers")
        numbers = list(map(int, parts[1].replace("*", " ").split()))
        self.admit(numbers[1::2])
        with located(self.name, state.line):
            total = checked_sum(numbers[1::2], numbers[::2])
        self.keep((total.at_most if parts[2] == "<" else total.at_least)(int(parts[3])))

    def admit(self, literals: list[int]) -> None:
        """A constraint counts against the header as a clause does."""
        state = self.state
        if len(state.offsets) > state.max_clauses:
            raise self.error(self.why_no_more_clauses())
        if abs(highest := max(literals, key=abs, default=0)) > state.max_variable:
            self.handle(tokens.BIG_VARIABLE, str(highest))
        state.highest, state.last_line = max(state.highest, abs(highest)), state.line

    def keep(self, constraint: AtMost) -> None:
        if constraint[1] < 0:  # more are asked for than there are
            self.state.offsets.push(len(self.state.literals))
        else:
            self.atmost.append(constraint)
            self.state.max_clauses -= 1

    def why_no_more_clauses(self) -> str:
        if self.ended_after is not None:
            return "a clause follows the closing %"
        if self.header is None or self.relaxed:
            return f"the formula passes the limit of {MAX_CLAUSES:,} clauses"
        return f"more clauses than the {self.header[1]} that the header declares; {_RELAX}"

    def read_header(self, variables: int, clauses: int) -> None:
        if self.header is not None:
            raise self.error("a second header")
        if self.state.last_line:
            raise self.error("the header follows a clause")
        if variables > MAX_VARIABLES:
            raise self.error(f"{variables} variables pass the limit of {MAX_VARIABLES:,}")
        if clauses > MAX_CLAUSES:
            raise self.error(f"{clauses} clauses pass the limit of {MAX_CLAUSES:,}")
        self.header = (variables, clauses)
        if not self.relaxed:
            self.state.max_variable, self.state.max_clauses = self.header

    def close_last_clause(self) -> None:
        offsets, end = self.state.offsets, len(self.state.literals)
        if offsets.array[-1] < end:
            offsets.assign(np.append(offsets.array, end))

    def finish(self) -> Formula:
        self.close_last_clause()
        state = self.state
        offsets = state.offsets.array[: None if self.ended_after is None else self.ended_after + 1]
        variables, declared = self.header or (0, len(offsets) - 1)
        declared -= len(self.atmost)
        if self.header is None:
            self.refuse_bare_wcnf()
            if not declared:
                raise InputError("the file has no header and no clause (a cut file?)", self.name)
            firsts = np.append(state.literals.array, 0)[offsets[:-1]]
            may_be_weights = firsts.min() > 0 and np.diff(offsets).min() > 1
            if may_be_weights and not (self.relaxed or is_named(self.name, _CNF)):
                raise InputError(_CNF_OR_WCNF, self.name)
            logger.warning("%s has no 'p cnf' header", self.name)
        elif len(offsets) - 1 < declared and not self.relaxed:
            wanted, found = declared + len(self.atmost), len(offsets) - 1 + len(self.atmost)
            cause = f"the header declares {wanted} clauses, but the file ends after {found}"
            hint = f"(a cut file, or clauses without their 0?); {_RELAX}"
            raise InputError(f"{cause} {hint}", self.name, state.last_line or 1)
        elif len(offsets) - 1 > declared >= 0 and offsets[declared] == offsets[-1]:
            offsets = offsets[: declared + 1]  # lone zeros after the last declared clause
        mapping, symmetries = self.hints.declared(self.name)
        objective = self.hints.objective
        weighed = max(map(abs, objective.cost.literals), default=0) if objective else 0
        variables = max(variables, state.highest, weighed)
        return Formula(
            state.literals.array,
            offsets,
            variables,
            mapping,
            symmetries,
            atmost=self.atmost,
            projection=self.hints.projection,
            objective=objective,
            unread=self.hints.unread,
        )
