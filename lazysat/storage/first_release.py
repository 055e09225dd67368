"""What stores of the first release rest on and do not record. None of this may change."""

import json
from typing import Any

VERSION = "0.1.0+0d04a95b09"

# In this order, which went into the name of a job of cubes.
DEFAULTS: dict[str, Any] = json.loads("""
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
