"""Tell what a proof is, once it has failed as LRAT."""

import itertools
import re

_DRAT = (
    "this is {} DRAT, which has no hints; solve again with --proof-format lrat, "
    "or check it with drat-trim"
)
_MOST_BYTES = 1 << 20


def _is_lpr(words: list[bytes]) -> bool:
    """Its witness begins with the clause's first literal again, and stands before the first 0."""
    clause = list(itertools.takewhile(lambda word: word != b"0", words[1:]))
    return words[0].isdigit() and words.count(b"0") == 2 and clause[:1] in ([x] for x in clause[1:])


def other_format(head: bytes) -> str | None:
    """From the first bytes of the file."""
    head = head[:_MOST_BYTES]
    if b"\0" in head and head[:1] in b"ad":
        is_drat = all(record[:1] in (b"a", b"d") for record in head.split(b"\0")[:-1])
        return _DRAT.format("binary") if is_drat else None
    if head.startswith(b"pseudo-Boolean proof"):
        return "this is a VeriPB proof; check it with VeriPB"
    if re.match(rb"o\s+[0-9]", head):
        return "this is FRAT; turn it into LRAT with frat-rs"
    lines = [line.split() for line in head[: head.rfind(b"\n") + 1].splitlines()]
    steps = [words for words in lines if words and not words[0].startswith(b"c")]
    if steps and steps[0][0].lower() == b"slrat":
        return None
    if any(map(_is_lpr, steps)):
        return "this is LPR, whose PR steps are not checked here; check it with cake_lpr"
    has_no_hints = all(re.fullmatch(rb"(d )?(-?[1-9][0-9]* )*0", b" ".join(w)) for w in steps)
    return _DRAT.format("text") if steps and has_no_hints else None
