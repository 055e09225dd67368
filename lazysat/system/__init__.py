"""What lies around the solver: its own version, child processes and Dask clusters."""
