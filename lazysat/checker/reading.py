"""Read one step of a proof, in text or in binary, into numbers."""

from typing import Any

import numba
import numpy as np

from lazysat.model import log_format

Array = Any

# What the checker knows between two steps. `culprit` is the number that a verdict is about.
_FIELDS = "position line clauses step form is_slrat steps last_id range pure_range culprit"
TALLY = np.dtype((np.record, [(name, np.int64) for name in _FIELDS.split()]))
# The forms. CaDiCaL doubles a step's own id as it does all numbers, but did not before version 2.
TEXT, BINARY, DOUBLED_IDS, PLAIN_IDS, WORDS = range(5)

BAD, CUT = -1, -2
# A letter is read as a number past all others. The index of a hint ID:INDEX is added to the last.
DELETION, IMAGE, AT_MOST = log_format.DELETION_MARK, log_format.IMAGE_MARK, log_format.AT_MOST_MARK
RUN, INDEX = log_format.RUN_MARK, log_format.INDEX_MARK
_LARGEST = 10**17
inner = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, forceinline=True)
unsigned = numba.uint64  # an index of this type is not tested for being negative


@inner
def read_line(text: Array, tally: Array, numbers: Array) -> int:
    """Read one line's numbers, and give their count, or BAD for a token that is none."""
    at, count, last_mark = tally.position, 0, 0
    while text[at] != 10 and text[at] != 13:
        if text[at] == 32 or text[at] == 9:
            at += 1
        elif text[at] | 32 == ord("c") and not count:
            while text[at] != 10 and text[at] != 13:
                at += 1
        else:
            negative, letter, mark = text[at] == ord("-"), text[at] | 32, 0
            if count == 1 and letter in (ord("d"), ord("i"), ord("a"), ord("u")):
                mark = DELETION if letter == ord("d") else IMAGE if letter == ord("i") else 0
                mark = mark or (AT_MOST if letter == ord("a") else RUN)
            elif count > 1 and text[at] == ord(":") and text[at - 1] > 32:
                if numbers[1] == DELETION or last_mark == INDEX:
                    return BAD
                mark = INDEX
            at += negative or mark != 0
            first, number = at, 0
            while 48 <= text[at] <= 57 and number < _LARGEST:
                number = 10 * number + numba.int64(text[at]) - 48
                at += 1
            if (text[at] > 32 and text[at] != ord(":")) or (at == first) != (0 < mark < INDEX):
                return BAD
            numbers[count] = mark + (-number if negative else number)
            count, last_mark = count + 1, mark
    crlf = text[at] == 13 and at + 1 < len(text) and text[at + 1] == 10
    tally.position = at + 1 + crlf
    return count


@inner
def read_record(text: Array, tally: Array, numbers: Array) -> int:
    """Read one binary step into the numbers that its line would have."""
    at, count, zeros = tally.position + 1, 0, 2
    if text[at - 1] == ord("d"):
        numbers[0], numbers[1], count, zeros = 0, DELETION, 2, 1
    elif text[at - 1] != ord("a"):
        return BAD
    while zeros:
        code, shift, goes_on = 0, 0, True
        while goes_on:
            if at == len(text) or shift > 49:
                return CUT if at == len(text) else BAD
            code |= numba.int64(text[at] & 127) << shift
            goes_on, shift, at = text[at] > 127, shift + 7, at + 1
        if not count and tally.form == BINARY:
            tally.form = PLAIN_IDS if code & 1 or code >> 1 <= tally.last_id else DOUBLED_IDS
        signed = -(code >> 1) if code & 1 else code >> 1
        numbers[count] = code if not count and tally.form == PLAIN_IDS else signed
        zeros -= count > 0 and not signed
        count += 1
    tally.position = at
    return count
