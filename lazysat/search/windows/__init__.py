"""Lemmas that are proved in a window of a gliding formula, and hold all along it."""
