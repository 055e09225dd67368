"""The words of the derivation log, which the engine writes and `proof` reads.

A record is: kind, index, number of literals, number of pairs, the literals, the pairs.
"""

RECORD_HEAD = 4
LEMMA_HEAD = 3  # between workers a clause travels as: range, id, size, the literals

GIVEN = 0  # an input clause; no pairs
DERIVED = 1  # pairs (id, index) of antecedents; the id -l stands for the root literal l
NUMBERED_IMAGE = 2  # in stored cubes of releases: an IMAGE that cites a small group's n-th element
COUNTED = 7  # a clause that one cardinality constraint implies; on a grid, the pair (width, height)
BORROWED = 3  # another solver's clause: one pair (id, index), where the id is the joint log's

# Permutations are logged when first used, so the log does not depend on how they were found.
ELEMENT = 4  # its literals are pairs of a positive literal and its image; no pairs
MATRIX = 5  # its literals row by row; its index is the number of columns; no pairs
# The pairs (id, index) of its source, (permutation's id, direction), and (column, its target).
IMAGE = 6

# SLRAT goes to the checker without text where no file is wanted. A line is then its count of words,
# and 64-bit words: its numbers, and these marks. The index of a hint ID:INDEX is added to the last.
DELETION_MARK, IMAGE_MARK, AT_MOST_MARK, RUN_MARK, INDEX_MARK = (kind << 60 for kind in range(1, 6))
