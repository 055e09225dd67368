"""How large an input may be. Each limit is checked before the memory is taken."""

from lazysat.errors import InputError

MAX_VARIABLES = 100_000_000
MAX_CLAUSES = 150_000_000
MAX_LITERALS = 500_000_000
MAX_SPEC_LITERALS = 200_000_000
MAX_FILE_BYTES = 8 << 30
MAX_FRAMES = 1_000_000
MAX_SIDE, SIDE_BITS = 16_000, 15  # of a grid, so that four bounds fit a range's word
WEIGHT_BITS = 62  # for those of one constraint or objective in all, over their common divisor


def check_spec_size(variables: float, literals: float) -> None:
    """Refuse a formula that is yet to be built."""
    cause = "too large: the formula passes the limit of"
    if variables > MAX_VARIABLES:
        raise InputError(f"{cause} {MAX_VARIABLES:,} variables")
    if literals > MAX_SPEC_LITERALS:
        raise InputError(f"{cause} {MAX_SPEC_LITERALS:,} literals")
