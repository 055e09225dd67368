"""Read AIGER 1.9 circuits, text and binary. A literal is twice its variable, plus 1 if negated."""

import graphlib
import re
from pathlib import Path

import attrs

from lazysat.errors import InputError, logger
from lazysat.formats.source import byte_chunks, integers, read_text

MAX_NODES = 20_000_000
_LINE = re.compile(rb"([^\n]*)(\n|$)")
_SYMBOL = re.compile(r"([ilobcjf])([0-9]{1,9})(\s+(.*))?", re.DOTALL)


@attrs.frozen
class Latch:
    literal: int
    next: int
    reset: int | None  # None if it starts free


@attrs.frozen
class Circuit:
    inputs: list[int]
    latches: list[Latch]
    gates: dict[int, tuple[int, int]]  # by output literal, each after the gates that it reads
    properties: list[int]  # the bad states, or the outputs where there are none
    constraints: list[int]
    names: dict[str, int]  # of properties


def read_aiger(path: str | Path) -> Circuit:
    data = b"".join(byte_chunks(path, 1 << 30))
    if not data.startswith(b"aig ") and path != "-":
        data = read_text(path).encode()
    return _Reader(data, path).circuit()


class _Reader:
    def __init__(self, data: bytes, path: str | Path) -> None:
        self.data, self.path, self.position, self.line = data, path, 0, 0
        self.highest = 1
        self.defined: dict[int, int] = {0: 0}  # the line of each even literal
        self.used: dict[int, int] = {}

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.line or None)

    def text(self) -> str | None:
        """The next line that is not blank."""
        while self.position < len(self.data):
            found = _LINE.match(self.data, self.position)
            assert found is not None
            self.position, self.line = found.end(), self.line + 1
            if text := found[1].decode(errors="replace").strip():
                return text
        return None

    def literals(self, what: str, *counts: int) -> list[int]:
        if (text := self.text()) is None:
            raise self.error(f"the file ends where {what} should follow")
        numbers = integers(text, self.path, self.line)
        if len(numbers) not in counts:
            raise self.error(f"expected {what}, not {text[:40]!r}")
        for literal in numbers:
            if not 0 <= literal <= self.highest:
                raise self.error(f"literal {literal} lies outside the header's 0..{self.highest}")
            self.used.setdefault(literal & ~1, self.line)
        return numbers

    def define(self, literal: int) -> int:
        if literal & 1 or not literal:
            raise self.error(f"literal {literal} cannot be defined: it is negated or constant")
        if literal in self.defined:
            line = self.defined[literal]
            raise self.error(f"literal {literal} is defined already, in line {line}")
        self.defined[literal] = self.line
        return literal

    def header(self) -> tuple[bool, list[int]]:
        kind, *rest = (self.text() or "").split(None, 1) or [""]
        if kind.lower() not in ("aag", "aig"):
            raise self.error("this is no AIGER file: it must start with 'aag' or 'aig'")
        counts = integers("".join(rest), self.path, self.line)
        if not 5 <= len(counts) <= 9 or min(counts) < 0:
            raise self.error("the header must hold 5 to 9 counts: M I L O A, then B C J F")
        counts += [0] * (9 - len(counts))
        most, inputs, latches, outputs, gates, bad, constraints, justice, fairness = counts
        if justice or fairness:
            name = "justice properties" if justice else "fairness constraints"
            if not bad and (justice or not outputs):
                cause = f"{name} are not supported, and there is no safety property"
                advice = "; beside them AIGER takes no output for a bad state, so list it as one"
                raise self.error(cause + advice * bool(outputs))
            checked = "bad states" if bad else "outputs"
            logger.warning(
                "%s: %s are left aside; only the %s are checked", self.path, name, checked
            )
        binary, nodes = kind.lower() == "aig", inputs + latches + gates
        if nodes > MAX_NODES:
            raise self.error(f"{nodes} inputs, latches and gates pass the limit of {MAX_NODES:,}")
        if nodes > most or (binary and nodes != most):
            raise self.error(f"M is {most}, but I + L + A is {nodes}")
        if latches + outputs + gates + bad + constraints + justice + fairness > len(self.data):
            raise self.error("the header promises more than the file can hold: is it cut?")
        self.highest = 2 * most + 1
        return binary, counts[1:]

    def latch(self, implicit: int | None) -> Latch:
        numbers = self.literals("a latch", *((1, 2) if implicit else (2, 3)))
        if implicit:
            numbers.insert(0, implicit)
        literal, following, reset = (*numbers, 0)[:3]
        if reset not in (0, 1, literal):
            raise self.error(f"a latch resets to 0, 1 or itself, not to {reset}")
        return Latch(self.define(literal), following, None if reset == literal else reset)

    def delta(self) -> int:
        number = 0
        for shift in range(0, 35, 7):
            if self.position >= len(self.data):
                raise InputError("the file ends within the gates: it is cut", self.path)
            byte, self.position = self.data[self.position], self.position + 1
            number |= (byte & 127) << shift
            if byte < 128:
                return number
        raise InputError("a number in the binary gates is too long", self.path)

    def binary_gates(self, first: int, count: int) -> dict[int, tuple[int, int]]:
        gates = {}
        for output in range(first, first + 2 * count, 2):
            left = output - self.delta()
            right = left - self.delta()
            if left == output or right < 0:
                cause = f"gate {output} reads a literal that does not precede it"
                raise InputError(cause, self.path)
            gates[output] = (left, right)
        return gates

    def text_gates(self, count: int) -> dict[int, tuple[int, int]]:
        gates = {}
        for _ in range(count):
            output, left, right = self.literals("a gate", 3)
            gates[self.define(output)] = (left, right)
        for literal, line in self.used.items():
            if literal not in self.defined:
                raise InputError(f"literal {literal} is never defined", self.path, line)
        reads = {output: [literal & ~1 for literal in pair] for output, pair in gates.items()}
        try:
            order = graphlib.TopologicalSorter(reads).static_order()
            return {gate: gates[gate] for gate in order if gate in gates}
        except graphlib.CycleError as error:
            gate = error.args[1][0]
            cause = f"gate {gate} lies on a cycle"
            raise InputError(cause, self.path, self.defined[gate]) from None

    def skip_liveness(self, justice: int, fairness: int) -> None:
        literals = fairness
        for _ in range(justice):
            size = integers(self.text() or "", self.path, self.line)
            if len(size) != 1 or size[0] < 0:
                raise self.error("expected the size of a justice property")
            literals += size[0]
        for _ in range(literals):
            self.literals("a literal of a justice property or a fairness constraint", 1)

    def names(self, kind: str) -> dict[str, int]:
        names = {}  # ABC goes on in binary straight after the `c`, and `c0` is a symbol
        while (text := self.text()) is not None and not re.match(r"[cC](?![0-9])", text):
            if not (symbol := _SYMBOL.fullmatch(text[0].lower() + text[1:])):
                raise self.error(f"expected a symbol or 'c' after the gates, not {text[:40]!r}")
            if symbol[1] == kind and symbol[4]:
                names[symbol[4]] = int(symbol[2])
        return names

    def circuit(self) -> Circuit:
        binary, counts = self.header()
        input_count, latch_count, output_count, gate_count, bad_count, limits, *liveness = counts
        if binary:
            inputs = list(range(2, 2 * input_count + 1, 2))
        else:
            inputs = [self.define(*self.literals("an input", 1)) for _ in range(input_count)]
        latches = [self.latch(2 * (input_count + i + 1) * binary) for i in range(latch_count)]
        outputs = [self.literals("an output", 1)[0] for _ in range(output_count)]
        bad = [self.literals("a bad state", 1)[0] for _ in range(bad_count)]
        constraints = [self.literals("a constraint", 1)[0] for _ in range(limits)]
        self.skip_liveness(*liveness)
        first_gate = 2 * (input_count + latch_count + 1)
        gates = self.binary_gates(first_gate, gate_count) if binary else self.text_gates(gate_count)
        names = self.names("b" if bad else "o")
        return Circuit(inputs, latches, gates, bad or outputs, constraints, names)
