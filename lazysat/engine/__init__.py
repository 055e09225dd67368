"""The compiled search: one file an action. `search` is the table of contents.

The one invariant: for every clause, root literal and generator, each instantiation in its range
is implied by the input formula.
"""
