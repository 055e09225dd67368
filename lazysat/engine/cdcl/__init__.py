"""Plain conflict-driven search: propagate, analyse, learn, decide, restart and reduce."""
