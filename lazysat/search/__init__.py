"""One engine on one analysis: its loading, its run in slices, and its answer."""
