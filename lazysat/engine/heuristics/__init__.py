"""What later solvers added to MiniSat's search: tiers, two modes, and target phases."""
