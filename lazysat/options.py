"""Every option, declared once. Flags, help, suite keys and the engine's fields derive from this."""

import collections.abc
import difflib
import math
import numbers
import os
import typing
from collections.abc import Iterable
from typing import Any, Literal

import attrs

from lazysat.errors import InputError
from lazysat.model.declarations import Mapping, checked_mapping, checked_symmetries

_LARGE = 2**31 - 1
AUTOMATIC = -1
# Some automatic options have a value for each of these: most formulas, dense ones under the
# activity search, and the weighted search.
KINDS = ("general", "dense", "weighted")
SEARCHES = "ordinary", "whole-constraints", "breaking", "symmetric-models", "local"
ORDINARY, WHOLE_CONSTRAINTS, BREAKING, SYMMETRIC_MODELS, LOCAL = SEARCHES


def check_keys(given: Iterable[str], known: Iterable[str], what: str) -> None:
    """Refuse an unknown key, and suggest the nearest one."""
    names = list(known)
    for key in given:
        if key not in names:
            near = difflib.get_close_matches(key, names, n=1)
            hint = f"did you mean {near[0]!r}?" if near else f"the choices are {', '.join(names)}"
            raise InputError(f"unknown {what} {key!r}; {hint}")


def _check(options: "Options", field: Any, value: Any) -> None:
    if typing.get_origin(field.type) is Literal:
        choices = typing.get_args(field.type)
        if value not in choices:
            raise InputError(f"{field.name} must be one of {', '.join(choices)}, not {value!r}")
    elif field.type in (bool, bool | None):
        if not isinstance(value, field.type):
            raise InputError(f"{field.name} must be true or false, not {value!r}")
    elif field.type in (int, float, int | None, float | None):
        if field.default in (None, AUTOMATIC) and value == field.default:
            return
        whole = field.type in (int, int | None)
        low, high = field.metadata["range"]
        kind = numbers.Integral if whole else numbers.Real
        if isinstance(value, bool) or not isinstance(value, kind) or not low <= value <= high:
            what = "an integer" if whole else "a number"
            bounds = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
            raise InputError(f"{field.name} must be {what} {bounds}, not {value!r}")


def _group(name: str) -> Any:
    def declare(default: Any, text: str, low: float = 0, high: float = _LARGE, **more: Any) -> Any:
        metadata = {"help": text, "group": name, "range": (low, high)}
        metadata["kinds"] = more.pop("kinds", ())
        return attrs.field(default=default, validator=_check, metadata=metadata, **more)

    return declare


def _mapping(value: Any) -> Any:
    if value is None or isinstance(value, list | tuple):
        return checked_mapping(value) or "none"
    if not isinstance(value, str | os.PathLike | Mapping):
        kinds = "a word, a file, a Glide, a Scale, a Map, a Grid or a list of those"
        raise InputError(f"mapping must be {kinds}, not {repr(value)[:60]}")
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _searches(value: Any) -> str:
    """One text for each choice, so that stores can compare them."""
    names = value.replace(",", " ").split() if isinstance(value, str) else value
    is_list = isinstance(names, list | tuple | set) and all(isinstance(n, str) for n in names)
    if not is_list or not names:
        raise InputError(f"searches must be auto, main or a list of names, not {value!r}")
    if set(names) in ({"auto"}, {"main"}):
        return next(iter(names))
    check_keys(names, SEARCHES, "search")
    return ",".join(name for name in SEARCHES if name in names)


def asked_searches(options: collections.abc.Mapping[str, Any]) -> set[str]:
    """Those that take part where they can, for options by their names."""
    choice, breaking = options.get("searches", "auto"), options.get("break_symmetry")
    names = {ORDINARY, WHOLE_CONSTRAINTS} if choice in ("auto", "main") else {*choice.split(",")}
    names |= {LOCAL} if choice == "auto" else set()
    if choice == "auto" and options["mode"] != "native" and not breaking:
        names |= {BREAKING, SYMMETRIC_MODELS}
    for name, flag in (BREAKING, breaking), (SYMMETRIC_MODELS, options.get("symmetric_models")):
        names = names if flag is None else names | {name} if flag else names - {name}
    return names


def _symmetry(value: Any) -> Any:
    if value is None:
        return "none"
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    return checked_symmetries(value)


_main, _paper, _tuning = _group("Solver"), _group("Eager mode"), _group("Tuning")


def _by_kind(values: tuple[float, ...], text: str, *bounds: float) -> Any:
    listed = ", ".join(f"{value} ({kind})" for value, kind in zip(values, KINDS, strict=True))
    return _tuning(AUTOMATIC, f"{text} Automatic: {listed}.", *bounds, kinds=values)


@attrs.frozen(kw_only=True)
class Options:
    """How to solve. Each field is a keyword of `Solver` and the functions, and a flag.

    `lazysat solve --help-all` explains them. `mapping` also takes a `Glide`, a `Scale`, a `Map`, a
    `Grid` or a list of those, `symmetry` a list of `Symmetry`, and `non_symmetric` clauses.

    >>> Options(mode="eager").filter_size
    20
    """

    mode: Literal["lazy", "eager", "native"] = _main(
        "lazy", "Keep a learned clause once as a generator, copy e-clauses, or do neither."
    )
    watch: Literal["auto", "all"] = _main(
        "auto", "Watch short generators and park the rest, or watch them all."
    )
    search: Literal["auto", "activity", "weighted"] = _main(
        "auto", "CDCL with restarts, or clause weights (for small, dense, repeating formulas)."
    )
    mapping: Any = _main(
        "auto",
        "auto, none, glide:STRIDE, scale, grid:RxCxW, torus:RxCxW, or a file.",
        converter=_mapping,
    )
    gliding: bool = _main(True, "Move learned clauses along the mapping; off leaves the images.")
    symmetry: Any = _main(
        "auto", "auto, none, detect (at once), or a BreakID or Shatter file.", converter=_symmetry
    )
    searches: Any = _main(
        "auto",
        f"auto, main (those that the mode is about), or some of {', '.join(SEARCHES)}.",
        converter=_searches,
    )
    break_symmetry: bool | None = _main(
        None, "Add lex-leader clauses instead of learning images, or never. Else both take part."
    )
    symmetric_models: bool | None = _main(
        None, "Look for a model that a symmetry leaves fixed. Automatic: unless native."
    )
    non_symmetric: Any = _main(None, "A DIMACS file of extra clauses that take part in no mapping.")
    tracking: Literal["bit", "activation"] = _main(
        "bit", "Track non-symmetric clauses by a bit, or by an activation literal."
    )
    time_limit: float | None = _main(None, "Give up after this many seconds.", 0, math.inf)
    cpu_limit: float | None = _main(None, "Give up after this much CPU time.", 0, math.inf)
    conflict_limit: int | None = _main(None, "Give up after this many conflicts.", 0, 2**62)
    proof_limit: int = _main(2_000_000, "Steps that a proof may take, beyond 1,000 times its log.")
    check: bool = _main(False, "Check every derived step, on satisfiable formulas too. Slow.")
    seed: int = _main(
        0, "Varies the order of the decisions; 0 keeps the variables' own.", 0, 2**63 - 1
    )
    threads: int = _main(1, "Run up to so many searches at once.", 1, 1024)
    split: Literal["none", "first", "better", "scan"] = _main(
        "none",
        "Two threads split the propagation instead, and take the first conflict or the "
        "better one; or the second only scans.",
    )

    eager_add: Literal["restart", "search"] = _paper(
        "restart", "Add e-clauses at the next restart, or during the search."
    )
    filters: bool = _paper(True, "Apply the filters F1 to F5.")
    filter_open: int = _paper(3, "F1: the most literals of an e-clause that are not false.")
    filter_lbd: int = _paper(0, "F2: its partial LBD must be below this; 0 for any.")
    filter_size: int = _paper(20, "F3: the most literals of an e-clause; 0 for any.")
    filter_added: int = _paper(0, "F4: the most e-clauses added at a time; 0 for any.")
    filter_examined: int = _paper(0, "F5: the most e-clauses examined at a time; 0 for any.")
    e_activity: float = _paper(0.8, "D1: an e-clause's first activity; a learned clause has 1.")
    e_tier: Literal["local", "tier2", "core"] = _paper("local", "D2: the list an e-clause joins.")
    delete_ratio: float = _paper(0.8, "D3: the share of Local deleted, in every mode.", 0, 1)

    generators_first: bool | None = _tuning(
        None, "Propagate instantiations before or after clauses. Automatic: together, unless dense."
    )
    group_search: bool = _tuning(
        True, "With a large group: the first decisions, and turns of its own search."
    )
    conjugates: bool = _tuning(
        True, "Shrink the group's elements, and close them under conjugation."
    )
    images_of_images: bool = _tuning(True, "Test an image that has fired as a generator too.")
    matching: bool = _tuning(True, "Test all permutations of interchangeable columns at once.")
    most_elements: int = _tuning(1300, "The most elements in a group's generating set.", 1)
    recent_generators: int = _tuning(8, "The last learned clauses that are tested under the group.")
    turn_conflicts: int = _tuning(
        100, "The conflicts of the first turn; each round doubles them.", 1
    )
    guess_layout: bool = _tuning(True, "Let --symmetry auto try rows, colours and complete graphs.")
    look_after: int = _tuning(
        200, "Library: conflicts before it analyses what is not declared; 0 for at once."
    )
    detect_after: int = _tuning(
        5000, "Conflicts before auto looks for the whole group; 0 for never."
    )
    window_after: int = _tuning(
        2000, "Weighted search: conflicts in one call before windows are tried; 0 for never."
    )
    pattern_size: int = _tuning(0, "Literals in a window's patterns; 0 for 4 or 6.", 0, 8)
    narrowing: bool = _tuning(False, "Let minimisation narrow a range.")
    kept_roots: int = _tuning(8, "Root literals kept in a clause to keep its range wide.")
    generator_size: int = _tuning(
        AUTOMATIC, "Admit all generators up to this size. Automatic: the sizes that pay.", 1
    )
    use_worth: float = _tuning(
        1.5, "The conflicts whose work a woken instantiation earns once it is used.", 0, 1000
    )
    watch_size: int = _by_kind((4, 4, 5), "With --watch auto, the longest watched generator.", 1)
    scan_interval: int = _tuning(
        AUTOMATIC, "Conflicts between scans. Automatic: for each size, as often as pays.", 1
    )
    scan_depth: float = _by_kind((2, 1, 1.4), "Scan down to this times the mean conflict level.")
    scan_backoff: int = _tuning(1000, "Unused conflicts that halve a generator's scans.", 1)
    generator_life: int = _by_kind(
        (800, 1500, 1000), "Conflicts that a long generator may go unused.", 1
    )
    life_growth: float = _by_kind(
        (1.3, 2, 1.75), "Each literal fewer than 12 multiplies that.", 1, 100
    )
    woken_life: int = _by_kind((600, 600, 300), "Conflicts a woken one may go unused.", 1)
    shared_size: int = _tuning(9, "Repeating input clauses this long are not copied.", 2)
    line_length: int = _tuning(
        256, "The fewest positions of a line, along which a local rule repeats; 0 for no lines."
    )
    centre_bias: float = _by_kind(
        (0, 5, 5), "Favour the middle of a chain by exp(-this * distance).", 0, 50
    )
    weighted_life: int = _tuning(100, "Weighted search: conflicts a clause may go unused.", 1)
    restart_interval: int = _by_kind((512, 1000, 1000), "The unit of the Luby restarts.", 1)
    mode_interval: int = _by_kind((1000, 0, 0), "Conflicts in VMTF's first turn; 0 for VSIDS only.")
    rephase_interval: int = _by_kind((1000, 0, 0), "The unit of rephasing; 0 for no target phases.")
    local_share: float = _tuning(
        0.15, "The work of the local member, over that of the others.", 0.001, 1000
    )
    walk_effort: float = _tuning(0.05, "The share of a search's work that goes to walks.", 0, 100)
    vivify_effort: float = _by_kind((0.2, 0, 0), "Vivification's share of the work.", 0, 100)
    eliminate_interval: int = _by_kind(
        (1000, 0, 0), "The unit of subsumption and elimination, in conflicts; 0 for none."
    )
    frame_rounds: int = _tuning(1, "bmc, plan: rounds of elimination in the frame.", 0, 100)
    chrono_jump: int = _tuning(0, "Backtrack one level instead of more than this; 0 for never.")
    reduce_interval: int = _tuning(4000, "Conflicts between reductions of Local.", 1)
    core_lbd: int = _tuning(2, "The highest LBD in Core.", 0, 100)
    tier2_lbd: int = _by_kind((6, 4, 6), "The highest LBD in Tier2.", 0, 100)
    tier2_life: int = _tuning(30000, "Conflicts that a Tier2 clause may go unused.", 1)
    log_limit: int = _tuning(8000, "Megabytes of log, past which the default check is given up.")
    cube_conflicts: int = _tuning(20000, "Conflicts after which a cube is split again.", 1)
    slice_work: int = _tuning(3_000_000, "Work between two looks at the clock and at Ctrl-C.", 1)

    @classmethod
    def of(cls, keywords: dict[str, Any]) -> "Options":
        if not keywords:
            return DEFAULTS
        check_keys(keywords, attrs.fields_dict(cls), "option")
        return cls(**keywords)

    @property
    def is_split(self) -> bool:
        return self.threads > 1 and self.split != "none"

    def settled(self, kind: str) -> dict[str, float]:
        """The numbers that the engine reads, each automatic one set for this kind of search."""
        values = {}
        for field in attrs.fields(Options):
            value, kinds = getattr(self, field.name), field.metadata["kinds"]
            if field.type in (int, float, bool):
                is_automatic = kinds and value == AUTOMATIC
                values[field.name] = kinds[KINDS.index(kind)] if is_automatic else value
        return values

    def keywords(self, **changes: Any) -> dict[str, Any]:
        """As `Solver` takes them."""
        return attrs.asdict(self, recurse=False) | changes

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        values = [(field, getattr(self, field.name)) for field in FIELDS]
        return {
            field.name: value
            for field, value in values
            if (value is not None if field.default is None else value != field.default)
        }


FIELDS = attrs.fields(Options)
NO_LIMITS: dict[str, Any] = dict.fromkeys(["time_limit", "cpu_limit", "conflict_limit"])
EAGER_ONLY = [
    f.name for f in FIELDS if f.metadata["group"] == "Eager mode" and f.name != "delete_ratio"
]


DEFAULTS = Options()
