"""The laboratory: comparisons, suites of timed runs, and their reports."""
