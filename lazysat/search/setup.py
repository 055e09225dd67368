"""What users are told of the formula and of the search."""

from typing import Any

import attrs


@attrs.frozen(kw_only=True, slots=False)
class Setup:
    mapping: str = "none"
    detected: bool = False
    repeating_share: float = 0.0
    symmetries: int = 0
    symmetric_share: float = 0.0
    breaking_clauses: int = 0
    search: str = "activity"
    group: dict[str, float] | None = None
    cardinality: dict[str, int] = attrs.Factory(lambda: {"given": 0, "recovered": 0})
    unused_mapping: str | None = None
    answered_by: str | None = None
    searches: list[dict[str, Any]] = attrs.Factory(list)
