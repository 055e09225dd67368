"""A `Group`, and what is done with one: find it, take it apart, break it, merge by it."""
