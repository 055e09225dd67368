"""Tasks that unroll a frame: circuits and plans."""
