"""What MiniSat has: propagate, analyse, minimise, learn, decide, restart and reduce."""
