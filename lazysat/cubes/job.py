"""Which stored cubes belong to a formula, and what their ranges mean.

A job is named by the content of all that was asked for. The mapping and the symmetries that this
led to are stored with it, and bind every later run, whatever a later lazysat would find.
"""

import itertools
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs

from lazysat.analysis.analysis import Analysis, analyse
from lazysat.engine.driver.engine import NO_LIMIT
from lazysat.groups.choose import whole_group
from lazysat.groups.group import as_symmetries
from lazysat.model.declarations import (
    Glide,
    Map,
    Mapping,
    Symmetry,
    chains_of,
    checked_mapping,
    is_tabled,
    parts_of,
)
from lazysat.model.formula import Formula, only_clauses
from lazysat.options import Options, as_stored
from lazysat.portfolio.looks import LookForGroup
from lazysat.search.inputs import Inputs
from lazysat.search.search import Search
from lazysat.storage import first_release
from lazysat.storage.database import FILE_NAME, Store
from lazysat.storage.provenance import described, digest_of, formula_hash
from lazysat.system.folders import cache_roots

log = logging.getLogger("lazysat")


def _mapping_in_json(mapping: Mapping | None) -> dict[str, Any]:
    images = {"images": list(mapping.images().items())} if isinstance(mapping, Map) else {}
    return {"mapping": mapping and str(mapping), "chains": chains_of(mapping), **images}


def _mapping_from(fields: dict[str, Any]) -> Any:
    if "images" in fields:
        return Map(dict(fields["images"]))
    return Glide(chains=fields["chains"]) if fields["chains"] else fields["mapping"]


@attrs.frozen
class Job:
    formula: Formula
    options: Options  # with their files read
    with_proof: bool
    is_first: bool = False  # begun by the first release, which numbered unused variables too
    long_counters: bool = False  # begun when every constraint had a counter, which lemmas name

    def _analysis(self, options: Options, should_stop: Callable[[], bool]) -> Analysis:
        return analyse(only_clauses(self.formula), options, should_stop, whole=self.is_first)

    def search(self, folder: str | Path | None = None) -> Search:
        """`folder` is for its log."""
        options, with_proof = self.options, self.with_proof and (folder or True)
        inputs = Inputs(self.formula, options.non_symmetric)
        found = self._analysis(options, lambda: False)
        search = Search(inputs, found, options, with_proof, long_counters=self.long_counters)
        search.engine.bar_elimination()  # cubes and lemmas may name any variable
        return search

    def _chosen(self) -> dict[str, Any]:
        everything = described(self.options)
        changed = as_stored(self.options.changed() | {"retired": self.options.retired})
        idle = {"proof_limit", "break_symmetry", "symmetric_models", "searches"}
        idle |= {"split"} if self.options.split == "first" else set()  # once the default
        return {name: everything[name] for name in sorted(changed.keys() - idle)}

    def name(self) -> str:
        return digest_of([formula_hash(self.formula), self._chosen(), self.with_proof])

    def first_name(self) -> str:
        """What the first release called it."""
        options = first_release.DEFAULTS | self._chosen()
        if self._lists_chains():
            options["mapping"] = str(self.options.mapping)
        key = [formula_hash(self.formula), options, self.with_proof, first_release.VERSION]
        return digest_of(key)

    def _lists_chains(self) -> bool:
        return bool(chains_of(self.options.mapping))

    def _unrecorded(self) -> str:
        """What the first release's cubes rest on, and their name leaves out."""
        if self._lists_chains():
            return "the content of the file of chains"
        detected = self.options.symmetry == "detect" and self.with_proof
        return "the symmetries that their proof cites" if detected else ""

    def folder(self) -> Path:
        """Where its store lies if the user names no place."""
        roots = [root / "cubes" for root in cache_roots()]  # releases knew only the usual one
        for root, name in itertools.product(roots, (self.first_name(), self.name())):
            if (root / name / FILE_NAME).exists():
                if name == self.name() or not self._unrecorded():
                    return root / name
                self._warn_untrusted(root / name)
        return roots[0] / self.name()

    def _warn_untrusted(self, folder: str | Path) -> None:
        note = "%s: an earlier lazysat stored cubes here, but not %s; they are kept, and not used"
        log.warning(note, folder, self._unrecorded())

    def find_in(self, store: Store, folder: str | Path) -> tuple[str, "Job"]:
        """Its name in this store, and itself as the stored cubes need it."""
        name, job, stored = self.name(), self, store.jobs()
        if name not in stored and self.first_name() in stored:
            if self._unrecorded():
                self._warn_untrusted(folder)
            else:
                name, job = self.first_name(), attrs.evolve(self, is_first=True)
        elif name not in stored and stored:
            note = "%s: the cubes here are for other clauses, mappings or options; they are kept"
            log.warning(f"{note}, and this run starts afresh", folder)
        return name, job

    def bound_to(self, basis: dict[str, Any]) -> "Job":
        mapping = [_mapping_from(part) for part in basis.get("parts") or [basis]]
        symmetry = list(map(Symmetry, basis["symmetries"]))
        options = attrs.evolve(self.options, mapping=checked_mapping(mapping), symmetry=symmetry)
        return attrs.evolve(self, options=options, long_counters="long_counters" not in basis)

    def basis(self, should_stop: Callable[[], bool]) -> dict[str, Any]:
        """The mapping and the symmetries that the options lead to, in JSON's terms."""
        options = self.options
        if self.is_first and options.symmetry == "detect":  # the first release kept the units in
            options = attrs.evolve(options, symmetry=whole_group(self.formula))
        options = attrs.evolve(options, guess_layout=options.guess_layout and not self.is_first)
        found = self._analysis(options, should_stop)
        look = LookForGroup(Inputs(self.formula), options, 0, counts=False)
        if not self.is_first and look.due < NO_LIMIT:  # whoever asks for cubes has a hard formula
            found = look.look(found, self.formula.literals[:0], should_stop)
        mapping = found.numbering.mapping
        symmetries = as_symmetries(found.group.permutations, found.numbering)
        return {
            **_mapping_in_json(mapping),
            **(
                {"parts": list(map(_mapping_in_json, parts_of(mapping)))}
                if is_tabled(mapping)
                else {}
            ),
            "symmetries": [symmetry.cycles for symmetry in symmetries],
            "detected": found.detected,
            "long_counters": False,
        }
