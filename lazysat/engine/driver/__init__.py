"""The Python side of the engine: it owns the state, and calls the entry points in slices."""
