"""PDDL tasks: read, grounded, and executed to check a plan."""
