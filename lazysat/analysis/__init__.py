"""How a formula repeats. To analyse it gives a frozen `Analysis`."""
