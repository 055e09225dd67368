"""The compiled part of the DIMACS reader. It stops at whatever is not a clause or a comment."""

from lazysat.jit import Int8, Int32, Span, Struct, Vec, entry, kernel

_I, _P, _M = b"ipm"
DONE, SPECIAL, HINT, BIG_VARIABLE, EXTRA_CLAUSE = range(5)
_LF, _CR, _SPACE, _TAB, _PLUS, _MINUS, _ZERO, _C, _L = b"\n\r \t+-0cl"
_LOWER_CASE = 32
_HUGE = 10**15


class Tokens(Struct):
    literals: Vec[Int32]
    offsets: Vec[int]
    position: int
    line: int
    last_line: int  # of the last literal or 0
    first_line: int  # of the last clause
    line_is_fresh: bool
    highest: int
    max_variable: int
    max_clauses: int


@kernel
def _is_blank(byte: int) -> bool:
    return byte == _SPACE or _TAB <= byte <= _CR


@kernel
def _take_number(t: Tokens, text: Span[Int8]) -> int:
    at, negative = t.position, text[t.position] == _MINUS
    at += negative or text[at] == _PLUS
    first, number = at, 0
    while _ZERO <= text[at] <= _ZERO + 9:
        number = min(10 * number + text[at] - _ZERO, _HUGE)
        at += 1
    if at == first or not _is_blank(text[at]) or (negative and not number):
        return SPECIAL
    if number > t.max_variable:
        return BIG_VARIABLE
    if not number:
        t.offsets.push(len(t.literals))
    elif len(t.offsets) > t.max_clauses:
        return EXTRA_CLAUSE
    else:
        if len(t.literals) == t.offsets[len(t.offsets) - 1]:
            t.first_line = t.line
        t.literals.push(-number if negative else number)
        t.highest = max(t.highest, number)
    t.position, t.last_line, t.line_is_fresh = at, t.line, False
    return DONE


@kernel
def _may_be_hint(text: Span[Int8], at: int) -> bool:
    """After a `c`: `lazysat`, `ind`, `p show`, `p weight` or `must multiply`."""
    start = at
    while text[at] == _SPACE or text[at] == _TAB:
        at += 1
    return at > start and text[at] | _LOWER_CASE in (_L, _I, _P, _M)


@entry
def tokenize(t: Tokens, text: Span[Int8]) -> int:
    """Read on from `position` in a text that ends with a line end, and say why it stopped."""
    while t.position < len(text):
        at = t.position
        byte = text[at]
        if _is_blank(byte):
            t.position += 1
            if byte == _LF or (byte == _CR and (at + 1 == len(text) or text[at + 1] != _LF)):
                t.line += 1
                t.line_is_fresh = True
        elif byte | _LOWER_CASE == _C and (t.line_is_fresh or _is_blank(text[at + 1])):
            if _may_be_hint(text, at + 1):
                return HINT
            while text[t.position] != _LF and text[t.position] != _CR:
                t.position += 1
        else:
            stop = _take_number(t, text)
            if stop:
                return stop
    return DONE
