"""Cube and conquer on Dask.

A cube is a list of assumptions. A worker refutes it, finds a model, or runs out of its budget and
hands back the decisions that it stands on, along which the cube is then split. Once all parts of
a cube are refuted, it is tried again with their lemmas at hand, and falls by propagation. So the
solver itself joins the refutations, with their ranges and their proofs, up to the empty clause.
"""
