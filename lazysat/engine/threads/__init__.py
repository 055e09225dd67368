"""Split propagation, on a second thread."""
