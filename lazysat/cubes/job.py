"""Which stored cubes belong to a formula, and what their ranges mean.

A job is named by the content of all that was asked for. The mapping and the symmetries that this
led to are stored with it, and bind every later run, whatever a later lazysat would find.
"""

from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat.analysis.analysis import Analysis, analyse
from lazysat.engine.driver.engine import NO_LIMIT
from lazysat.errors import ShouldStop, logger
from lazysat.groups.choose import whole_group
from lazysat.groups.group import as_symmetries
from lazysat.model.declarations import (
    Glide,
    Map,
    Mapping,
    Symmetry,
    as_grid,
    chains_of,
    checked_mapping,
    is_tabled,
    parts_of,
    together,
)
from lazysat.model.formula import Formula, only_clauses
from lazysat.model.grid import Grid
from lazysat.options import Options
from lazysat.portfolio.reanalysis import GroupDetection
from lazysat.proof.wanted import Logging
from lazysat.search.inputs import Inputs
from lazysat.search.search import Search
from lazysat.storage import released
from lazysat.storage.database import FILE_NAME, Store
from lazysat.storage.provenance import described, digest_of, formula_hash
from lazysat.system.folders import cache_roots
from lazysat.system.version import __version__

_WORK = 2_000_000_000  # that a formula is taken to need, at least


def _mapping_in_json(mapping: Mapping | None) -> dict[str, Any]:
    images = {"images": list(mapping.images().items())} if isinstance(mapping, Map) else {}
    if isinstance(mapping, Grid) and mapping.listed:
        return {"mapping": str(mapping), "cells": mapping.cells().tolist(), "wrap": mapping.wrap}
    return {"mapping": mapping and str(mapping), "chains": chains_of(mapping), **images}


def _mapping_from(fields: dict[str, Any]) -> Any:
    if "cells" in fields:
        return Grid(fields["cells"], fields["wrap"])
    if "images" in fields:
        return Map(dict(fields["images"]))
    return Glide(chains=fields["chains"]) if fields["chains"] else fields["mapping"]


@attrs.frozen
class Job:
    formula: Formula
    options: Options  # with their files read
    with_proof: bool | None  # None: for the default check, which can do without
    is_first: bool = False  # begun by the first release, which numbered unused variables too
    long_counters: bool = False  # begun when every constraint had a counter, which lemmas name

    def _analysis(self, options: Options, should_stop: ShouldStop) -> Analysis:
        return analyse(only_clauses(self.formula), options, should_stop, whole=self.is_first)

    def search(self, folder: Path | None = None) -> Search:
        """`folder` is for its log."""
        options = self.options
        logs = attrs.evolve(Logging.to_verify(self.with_proof), folder=folder)
        inputs = Inputs(self.formula, options.non_symmetric)
        found = self._analysis(options, lambda: False)
        search = Search(inputs, found, options, logs, long_counters=self.long_counters)
        search.engine.bar_elimination()  # cubes and lemmas may name any variable
        return search

    def _chosen(self) -> dict[str, Any]:
        everything = described(self.options)
        changed = released.as_stored(self.options.changed())
        idle = {"proof_limit", "log_limit", "break_symmetry", "symmetric_models", "searches"}
        idle |= {"split"} if self.options.split == "first" else set()  # once the default
        return {name: everything[name] for name in changed.keys() - idle}

    def name(self) -> str:
        return next(self._names([{}]))[0]

    def _names(self, retired: Iterable[dict[str, Any]]) -> Iterator[tuple[str, "Job"]]:
        """With each of these settings: its name, and what the first release called it."""
        content, chosen = formula_hash(self.formula), self._chosen()
        chains = {"mapping": str(self.options.mapping)} if self._lists_chains() else {}
        is_logged, first = self.with_proof is not False, attrs.evolve(self, is_first=True)
        for setting in retired:
            options = dict(sorted((chosen | setting).items()))
            yield digest_of([content, options, is_logged]), self
            options = released.FIRST_DEFAULTS | options | chains
            yield digest_of([content, options, is_logged, released.FIRST_VERSION]), first

    def _lists_chains(self) -> bool:
        return bool(chains_of(self.options.mapping))

    def _unrecorded(self) -> str:
        """What the first release's cubes rest on, and their name leaves out."""
        if self._lists_chains():
            return "the content of the file of chains"
        detected = self.options.symmetry == "detect" and self.with_proof
        return "the symmetries that their proof cites" if detected else ""

    def _among(self, stored: Collection[str]) -> list[tuple[str, "Job"]]:
        """Its names among these. The default check goes on with unlogged cubes too."""
        jobs = [self, *[attrs.evolve(self, with_proof=False)] * (self.with_proof is None)]
        for settings in ([dict[str, Any]()], list(released.retired_settings())) if stored else ():
            if found := [p for job in jobs for p in job._names(settings) if p[0] in stored]:
                return found
        return []

    def folder(self) -> Path:
        """Where its store lies if the user names no place."""
        roots = [root / "cubes" for root in cache_roots()]  # releases knew only the usual one
        for root in roots:
            for name, job in self._among({p.parent.name for p in root.glob(f"*/{FILE_NAME}")}):
                if not (job.is_first and job._unrecorded()):
                    return root / name
                job._warn_untrusted(root / name)
        return roots[0] / self.name()

    def _warn_untrusted(self, folder: str | Path) -> None:
        note = "%s: an earlier lazysat stored cubes here, but not %s; they are kept, and not used"
        logger.warning(note, folder, self._unrecorded())

    def find_in(self, store: Store, folder: str | Path) -> tuple[str, "Job"]:
        """Its name in this store, and itself as the stored cubes need it."""
        stored = store.jobs()
        known = self._among(stored)
        for name, job in known:
            if job.is_first and job._unrecorded():
                job._warn_untrusted(folder)
            elif cause := job._why_to_redo(store, name):
                again = f"{self.name()}-again"
                if again not in stored:
                    logger.warning("%s: %s; they are kept, and done again", folder, cause)
                return (f"{again}-whole" if self._why_to_redo(store, again) else again), self
            else:
                return name, job
        if stored and not known:
            note = "%s: the cubes here are for other clauses, mappings or options; they are kept"
            logger.warning(f"{note}, and this run starts afresh", folder)
        return self.name(), self

    def _why_to_redo(self, store: Store, name: str) -> str | None:
        if self.with_proof and store.note(f"unlogged {name}"):
            return "the log of these cubes was given up"
        basis = store.note(f"basis {name}")
        is_old = self.with_proof is False and basis and "release" not in basis
        if is_old and self.bound_to(basis).search().has_group:
            return "lazysat 0.4.0 or before refuted these cubes under a group, with no proof"
        return None

    def bound_to(self, basis: dict[str, Any]) -> "Job":
        mapping = checked_mapping([_mapping_from(part) for part in basis.get("parts") or [basis]])
        if as_grid(mapping, last := self.formula.variables):  # the stored ranges are a table's
            strides = [part.stride for part in parts_of(mapping)]
            mapping = together(Map({v: v + n for v in range(1, last - n + 1)}) for n in strides)
        symmetry = list(map(Symmetry, basis["symmetries"]))
        options = attrs.evolve(self.options, mapping=mapping, symmetry=symmetry)
        return attrs.evolve(self, options=options, long_counters="long_counters" not in basis)

    def basis(self, should_stop: ShouldStop) -> dict[str, Any]:
        """The mapping and the symmetries that the options lead to, in JSON's terms."""
        options = self.options
        if self.is_first and options.symmetry == "detect":  # the first release kept the units in
            options = attrs.evolve(options, symmetry=whole_group(self.formula))
        options = attrs.evolve(options, guess_layout=options.guess_layout and not self.is_first)
        found = self._analysis(options, should_stop)
        detection = GroupDetection(Inputs(self.formula), options, 0, counts=False)
        if not self.is_first and detection.due < NO_LIMIT:  # cubes are for hard formulas
            found = detection.detect(found, self.formula.literals[:0], _WORK, should_stop)
        mapping = found.numbering.mapping
        symmetries = as_symmetries(found.group.permutations, found.numbering)
        fields = _mapping_in_json(mapping)
        if is_tabled(mapping):
            fields["parts"] = list(map(_mapping_in_json, parts_of(mapping)))
        return fields | {
            "symmetries": [symmetry.cycles for symmetry in symmetries],
            "detected": found.detected,
            "long_counters": False,
            "release": __version__,
        }
