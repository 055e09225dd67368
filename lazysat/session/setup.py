"""What users are told of the formula and of the search."""

import attrs

from lazysat.mappings.choose import Symmetries


@attrs.define
class Setup:
    """What the solver found out about the formula, and how it searches."""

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

    def note(self, symmetries: Symmetries, *, takes_images: bool) -> None:
        if symmetries.given:
            order = round(symmetries.log10_order(), 6)
            self.group = {"generators": len(symmetries.given), "log10_order": order}
        if takes_images:
            self.symmetries = len(symmetries.tables)
            self.symmetric_share = float(symmetries.closed.sum() / max(len(symmetries.closed), 1))
