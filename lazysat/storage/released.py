"""What the suites, runs and cubes of earlier releases need to open. None of it may change."""

import codecs
import json
from collections.abc import Iterator
from typing import Any

import attrs

from lazysat.errors import logger
from lazysat.model.formula import Formula
from lazysat.model.weights import AtMost, is_weighted, terms_of, total_of

# Stores keep the first names, so that a job has one name in every release.
_RENAMED = {"spell_conflicts": "turn_conflicts", "pool_size": "most_elements"}
_RETIRED = """image_effort ordinary_share whole_share weighed_lemmas free_weight decay
exchange_size least_utility generator_worth range_per_literal""".split()  # noqa: SIM905
_LIKELY_VALUES = [*range(201), *(hundredths / 100 for hundredths in range(201))]
_MOST_REPEATED = 1_000_000

OF_SUITES = "lazysat-suite"  # releases took a suite that is no UTF-8 for Latin-1

FIRST_VERSION = "0.1.0+0d04a95b09"

# In this order, which went into the name of a job of cubes.
FIRST_DEFAULTS: dict[str, Any] = json.loads("""
{"mode":"lazy", "watch":"auto", "search":"auto", "mapping":"auto", "symmetry":"auto",
"break_symmetry":false, "non_symmetric":null, "tracking":"bit", "time_limit":null,
"conflict_limit":null, "seed":0, "threads":1, "split":"first", "eager_add":"restart",
"filters":true, "filter_open":3, "filter_lbd":0, "filter_size":20, "filter_added":0,
"filter_examined":0, "e_activity":0.8, "e_tier":"local", "delete_ratio":0.8,
"generators_first":null, "gliding":true, "narrowing":false, "kept_roots":8, "generator_size":-1,
"watch_size":-1, "scan_interval":-1, "scan_depth":-1, "scan_backoff":1000, "generator_life":-1,
"life_growth":-1, "woken_life":-1, "shared_size":9, "centre_bias":-1, "free_weight":0.35,
"weighted_life":100, "decay":-1, "restart_interval":-1, "mode_interval":-1, "rephase_interval":-1,
"walk_effort":0.05, "vivify_effort":-1, "eliminate_interval":-1, "chrono_jump":0,
"reduce_interval":4000, "core_lbd":2, "tier2_lbd":-1, "tier2_life":30000, "cube_conflicts":20000,
"exchange_size":9, "slice_work":3000000}
""")


def as_stored(values: dict[str, Any]) -> dict[str, Any]:
    """Options by their fields, under the names that stores have for them."""
    first_names = {new: old for old, new in _RENAMED.items()}
    return {first_names.get(name, name): value for name, value in values.items()}


def _as_latin_1(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error(OF_SUITES, _as_latin_1)


def from_suite(table: dict[str, Any]) -> dict[str, Any]:
    """A configuration's options, under today's names."""
    for name in table.keys() & _RETIRED:
        logger.warning("%s is no option now, and its value is ignored", name)
    return {_RENAMED.get(name, name): table[name] for name in table if name not in _RETIRED}


def retired_settings() -> Iterator[dict[str, Any]]:
    """What the name of a job of cubes may hold besides today's options.

    The name is a digest, so one retired option is tried with each value that a user would type.
    """
    return ({name: value} for name in _RETIRED for value in _LIKELY_VALUES)


def by_repetition(formula: Formula) -> Formula:
    """As 0.4.0 held it: each literal as often as it weighs. One that it refused stays as it is."""
    weighted = list(filter(is_weighted, formula.atmost))
    if not weighted or max(map(total_of, weighted)) > _MOST_REPEATED:
        return formula
    atmost: list[AtMost] = [
        ([x for x, weight in terms_of(own) for _ in range(weight)], own[1])
        for own in formula.atmost
    ]
    return attrs.evolve(formula, atmost=atmost)
