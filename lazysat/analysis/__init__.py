"""How a formula repeats. One look at it gives one frozen `Analysis`."""
