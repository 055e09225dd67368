"""The words of the derivation log, which the engine writes and `proof` reads.

A record is: kind, index, number of literals, number of pairs, the literals, the pairs.
"""

RECORD_HEAD = 4

GIVEN = 0  # an input clause; no pairs
DERIVED = 1  # pairs (id, index) of antecedents; the id -l stands for the root literal l
IMAGE = 2  # the pairs (id, index) of its source and (symmetry, direction)
