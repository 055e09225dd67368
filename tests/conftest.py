"""The whole suite runs with bounds checks, unless NUMBA_BOUNDSCHECK=0 is set."""

import importlib
import os
import pkgutil
import signal
from pathlib import Path

os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
# A command started in another folder must run this checkout too, and not an installed copy.
os.environ["PYTHONPATH"] = str(Path(__file__).parents[1])

from hypothesis import HealthCheck, settings

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it

pytest_plugins = ["tests.cluster"]

settings.register_profile(
    "quick",
    max_examples=20,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "deep", settings.get_profile("quick"), derandomize=False, max_examples=3000
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


def pytest_configure(config):
    """Compile everything once, before the workers start, so that no test sees it happen."""
    import lazysat

    for module in pkgutil.walk_packages(lazysat.__path__, "lazysat."):
        if module.name != "lazysat.__main__":
            importlib.import_module(module.name)
