"""The searches that can take part, one in each file."""
