"""Recover cardinality constraints from the counters that encode them."""
