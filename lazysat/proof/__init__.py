"""Proofs: the derivation log, its expansion into LRAT or DRAT, and an independent checker."""
