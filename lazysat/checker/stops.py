"""Why the checker has stopped: a number for the kernels, and its words for users."""

CAUSES = ["the proof ends before the empty clause", ""]
MORE, VERIFIED = 0, 1


def _stop(cause: str) -> int:
    CAUSES.append(cause)
    return len(CAUSES) - 1


NEEDS_VARIABLE = _stop("variable {} passes the limit")
NOT_A_NUMBER = _stop("this is no LRAT (a DRAT proof?)")
UNFINISHED = _stop("it lacks its hints or its last 0 (a cut file, or a DRAT proof?)")
OLD_ID = _stop("its id is not above every earlier one (another formula's proof?)")
NO_SUCH_CLAUSE = _stop("its hint {} is deleted or was never added")
NOT_UNIT = _stop("its hint {} is neither unit nor false")
NO_CONFLICT = _stop("its hints lead to no conflict")
NO_IMAGES = _stop("this step needs the first line 'slrat 1'")
NO_SUCH_PERMUTATION = _stop("permutation {} is not declared")
NOT_PURE = _stop("clause {} rests on input that the permutations do not map onto itself")
NOT_THE_IMAGE = _stop("it is not the image of clause {}")
NO_SUCH_CONSTRAINT = _stop("there is no constraint {}; before 'slrat 2' there are none")
NOT_TOO_MANY = _stop("constraint {} does not imply it")
NOT_KEPT = _stop("it cites {}, of which a permutation that is broken is no symmetry")
OUT_OF_RANGE = _stop("this instantiation of clause {} is outside its range")
NO_RUN = _stop("it is no unit whose hints are units that follow it up its chain")
