"""What users ask for: solve, deepen, find an optimum, certify. Each command makes one call."""
