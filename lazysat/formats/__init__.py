"""Files: bytes to values and back, nothing else."""
