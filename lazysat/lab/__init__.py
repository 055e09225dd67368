"""Work that takes many solver calls or many runs: searches for an optimum, and experiments."""
