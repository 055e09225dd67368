"""Whole symmetry groups: find one, and make of it a pool, matrices and a stem."""
