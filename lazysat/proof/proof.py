"""A proof on its way to a file or to the checker. It is made as it is read, and is read once."""

from collections.abc import Callable, Iterator

import attrs
import numpy as np

from lazysat.checker.header import BadHeaderError, read_header
from lazysat.checker.lrat import Checker
from lazysat.errors import FaultError
from lazysat.jit import span
from lazysat.model.arrays import Ints
from lazysat.model.formula import Formula
from lazysat.proof.encode_steps import Writer, encode_lines


@attrs.frozen
class Proof:
    head: bytes = b""  # SLRAT's
    lines: Iterator[Ints] = iter(())  # in pieces of words; each holds until the next is asked for
    is_binary: bool = False
    hints: "Proof | None" = None  # of DRAT: the same steps as LRAT

    def chunks(self) -> Iterator[bytes]:
        """As a file has it."""
        writer = Writer()
        yield from filter(None, [self.head])
        for words in self.lines:
            encode_lines(writer, span(words, np.int64), self.is_binary)
            yield writer.text.array.tobytes()

    def checked(
        self, formula: Formula, after_piece: Callable[[Checker], object] = lambda _: None
    ) -> Checker:
        """The checker, once it has taken all the steps or the empty clause. A bad step raises."""
        try:
            checker = Checker(formula, read_header(iter([self.head]))[0])
        except BadHeaderError as error:
            raise FaultError(f"a premise fails its check: {error.args[1]}") from None
        for words in self.lines:
            checker.take_words(words)
            after_piece(checker)
            if not checker.wants_more:
                break
        if not (checker.wants_more or checker.verdict()):
            raise FaultError(f"the proof fails its check: {checker.verdict().reason}")
        return checker
