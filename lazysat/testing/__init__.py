"""Test the solver from outside. Only `formulas` needs the extra `testing`."""

from lazysat.testing.searches import campaign
from lazysat.testing.soundness import check_sound
from lazysat.testing.strategies import formulas

__all__ = ["campaign", "check_sound", "formulas"]
