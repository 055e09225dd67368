"""Test the solver from outside. `formulas` needs the extra `testing`; `check_sound` does not."""

from lazysat.testing.soundness import check_sound
from lazysat.testing.strategies import formulas

__all__ = ["check_sound", "formulas"]
