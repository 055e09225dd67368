"""Which lazysat this is, and where it lies."""

from pathlib import Path

__version__ = "0.5.0"  # raise it with each release, or `pip install -U` skips the new wheel
PACKAGE = Path(__file__).parents[1]
