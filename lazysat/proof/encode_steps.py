"""Write steps as lines of words, and those as text or as binary DRAT.

`model/log_format.py` has the words. The checker takes them as they are.
"""

from lazysat.jit import Int8, Int32, Span, Struct, Vec, entry, kernel
from lazysat.model.log_format import AT_MOST_MARK, DELETION_MARK, INDEX_MARK

_SPACE, _NEWLINE, _MINUS, _ZERO, _COLON, _ADD, _DELETE = b" \n-0:ad"
_LETTERS = int.from_bytes(b"uaid ")  # a byte for each mark
_MARK_SHIFT = 60


class Writer(Struct):
    lrat: bool
    inputs: int
    position: int
    starts: Vec[int]  # of each step so far
    line: int  # where the one at hand starts
    words: Vec[int]
    text: Vec[Int8]


@kernel
def begin_line(p: Writer) -> None:
    p.line = len(p.words)
    p.words.push(0)


@kernel
def put_list(p: Writer, numbers: Span[Int32]) -> None:
    for number in numbers:
        p.words.push(number)
    p.words.push(0)


@kernel
def end_line(p: Writer) -> None:
    p.words[p.line] = len(p.words) - p.line - 1


@kernel
def _delete_spent(p: Writer, steps: Span[Int32], hints: Span[Int32], last_use: Span[Int32]) -> None:
    """A clause is deleted after its last use."""
    clause_id, opened = p.inputs + len(p.starts), False
    for hint in hints:
        if hint <= p.inputs or last_use[hint] != clause_id:
            continue
        last_use[hint], start = 0, p.starts[hint - p.inputs - 1]
        if p.lrat:
            if not opened:
                begin_line(p)
                p.words.push(clause_id, DELETION_MARK)
            opened = True
            p.words.push(hint)
        elif steps[start] > 1:  # DRAT checkers disagree on what deleting a unit means
            begin_line(p)
            p.words.push(DELETION_MARK)
            put_list(p, steps.part(start + 2, steps[start]))
            end_line(p)
    if opened:
        p.words.push(0)
        end_line(p)


@entry
def write_steps(p: Writer, steps: Span[Int32], last_use: Span[Int32], size: int) -> None:
    """Write an expansion's steps from `position` on, until there are about so many words."""
    p.words.clear()
    while p.position < len(steps) and len(p.words) < size:
        start = p.position
        clause = steps.part(start + 2, steps[start])
        hints = steps.part(start + 2 + len(clause), steps[start + 1])
        p.starts.push(start)
        p.position += 2 + len(clause) + len(hints)
        begin_line(p)
        if p.lrat:
            p.words.push(p.inputs + len(p.starts))
        if len(hints) and hints[0] < 0:  # a constraint
            p.words.push(AT_MOST_MARK)
        put_list(p, clause)
        if p.lrat:
            for hint in hints:
                p.words.push(abs(hint))
            p.words.push(0)
        end_line(p)
        if not len(clause):
            p.position = len(steps)
        elif p.position < len(steps):
            _delete_spent(p, steps, hints, last_use)


@kernel
def _put_text(text: Vec[Int8], word: int) -> None:
    if word >= INDEX_MARK:
        text[len(text) - 1], word = _COLON, word - INDEX_MARK
    if word >= DELETION_MARK:
        text.push(_LETTERS >> 8 * (word >> _MARK_SHIFT) & 127)
    else:
        if word < 0:
            text.push(_MINUS)
        rest, digits = abs(word), 1
        while rest >= 10:
            rest, digits = rest // 10, digits + 1
        rest = abs(word)
        text.resize(len(text) + digits)
        for place in range(1, digits + 1):
            text[len(text) - place], rest = _ZERO + rest % 10, rest // 10
    text.push(_SPACE)


@kernel
def _put_binary(text: Vec[Int8], word: int) -> None:
    code = _DELETE if word == DELETION_MARK else 2 * abs(word) + (word < 0)
    while code > 127:
        text.push(code & 127 | 128)
        code >>= 7
    text.push(code)


@entry
def encode_lines(p: Writer, words: Span[int], binary: bool) -> None:
    """Into `text`. Only DRAT can be binary."""
    p.text.clear()
    start = 0
    while start < len(words):
        line = words.part(start + 1, words[start])
        start += 1 + len(line)
        if binary and line[0] != DELETION_MARK:
            p.text.push(_ADD)
        for word in line:
            if binary:
                _put_binary(p.text, word)
            else:
                _put_text(p.text, word)
        if not binary:
            p.text[len(p.text) - 1] = _NEWLINE
