"""Write the expanded steps as LRAT or DRAT. A clause is deleted after its last use."""

from lazysat.jit import Int8, Int32, Span, Struct, Vec, entry, kernel

_SPACE, _NEWLINE, _MINUS, _ZERO, _ADD, _DELETE, _AT_MOST = b" \n-0ada"


class Writer(Struct):
    lrat: bool
    binary: bool
    inputs: int
    position: int
    starts: Vec[int]  # of each step so far
    text: Vec[Int8]


@kernel
def put_number(p: Writer, number: int) -> None:
    text = p.text
    if p.binary:
        code = 2 * abs(number) + (number < 0)
        while code > 127:
            text.push(code & 127 | 128)
            code >>= 7
        text.push(code)
        return
    if number < 0:
        text.push(_MINUS)
    rest, first = abs(number), len(text)
    while rest or len(text) == first:
        text.push(_ZERO + rest % 10)
        rest //= 10
    last = len(text) - 1
    while first < last:
        text[first], text[last] = text[last], text[first]
        first, last = first + 1, last - 1
    text.push(_SPACE)


@kernel
def put_numbers(p: Writer, numbers: Span[Int32]) -> None:
    for number in numbers:
        put_number(p, number)
    put_number(p, 0)


@kernel
def end_line(p: Writer) -> None:
    if not p.binary:
        p.text[len(p.text) - 1] = _NEWLINE


@kernel
def put_letter(p: Writer, letter: int) -> None:
    p.text.push(letter)
    if not p.binary:
        p.text.push(_SPACE)


@kernel
def _delete_spent(p: Writer, steps: Span[Int32], hints: Span[Int32], last_use: Span[Int32]) -> None:
    clause_id, opened = p.inputs + len(p.starts), False
    for hint in hints:
        if hint <= p.inputs or last_use[hint] != clause_id:
            continue
        last_use[hint], start = 0, p.starts[hint - p.inputs - 1]
        if p.lrat:
            if not opened:
                put_number(p, clause_id)
                put_letter(p, _DELETE)
            opened = True
            put_number(p, hint)
        elif steps[start] > 1:  # DRAT checkers disagree on what deleting a unit means
            put_letter(p, _DELETE)
            put_numbers(p, steps.part(start + 2, steps[start]))
            end_line(p)
    if opened:
        put_number(p, 0)
        end_line(p)


@entry
def write_steps(p: Writer, steps: Span[Int32], last_use: Span[Int32], size: int) -> None:
    """Write steps from `position` on, until `text` holds about this many bytes."""
    p.text.clear()
    while p.position < len(steps) and len(p.text) < size:
        start = p.position
        clause = steps.part(start + 2, steps[start])
        hints = steps.part(start + 2 + len(clause), steps[start + 1])
        p.starts.push(start)
        p.position += 2 + len(clause) + len(hints)
        if p.lrat:
            put_number(p, p.inputs + len(p.starts))
        elif p.binary:
            p.text.push(_ADD)
        if len(hints) and hints[0] < 0:  # a constraint
            put_letter(p, _AT_MOST)
        put_numbers(p, clause)
        if p.lrat:
            for hint in hints:
                put_number(p, abs(hint))
            put_number(p, 0)
        end_line(p)
        if not len(clause):
            p.position = len(steps)
        elif p.position < len(steps):
            _delete_spent(p, steps, hints, last_use)
