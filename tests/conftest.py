"""The whole suite runs with bounds checks, unless NUMBA_BOUNDSCHECK=0 is set."""

import os

os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")

from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.cluster"]

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile(
    "deep", settings.get_profile("quick"), derandomize=False, max_examples=3000
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


def pytest_configure(config):
    """Compile once, before the workers start."""
    import lazysat.checker.lrat
    import lazysat.cubes.conquer
    import lazysat.solver  # noqa: F401
