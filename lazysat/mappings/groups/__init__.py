"""Whole symmetry groups: find one, and make of it elements, matrices and first decisions."""
