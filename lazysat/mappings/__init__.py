"""How clauses move along a mapping: their numbering, their look-up and their ranges."""
