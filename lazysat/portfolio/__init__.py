"""Several searches on one formula: the plan says which, and the scheduler runs them."""
