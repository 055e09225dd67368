"""Read the files that the options name."""

from pathlib import Path

import attrs

from lazysat.errors import InputError, require_extra
from lazysat.formats.chains import read_chains
from lazysat.formats.dimacs import read_dimacs
from lazysat.formats.symmetry_file import read_symmetries
from lazysat.model.declarations import parse_mapping
from lazysat.model.formula import Formula, as_formula
from lazysat.options import Options


def resolve_files(options: Options, *, relaxed: bool = False) -> Options:
    """Read the mapping and the extra clauses, so that a wrong word or file fails at once."""
    mapping, choice, extra = options.mapping, options.symmetry, options.non_symmetric
    if extra is not None:
        is_file = isinstance(extra, str | Path)
        extra = read_dimacs(extra, relaxed=relaxed) if is_file else as_formula(extra)
        options = attrs.evolve(options, non_symmetric=extra)
    if choice == "detect":
        require_extra("igraph", "symmetry")
    names_file = isinstance(choice, str) and choice not in ("auto", "none", "detect")
    if names_file and not Path(choice).exists():
        raise InputError(f"symmetry {choice!r} is neither auto, none, detect nor a file")
    if not isinstance(mapping, str) or mapping in ("auto", "none"):
        return options
    if not (named := parse_mapping(mapping)) and not Path(mapping).exists():
        words = "auto, none, glide:STRIDE, scale, grid:RxCxW, torus:RxCxW"
        raise InputError(f"mapping {mapping!r} is neither {words} nor a file")
    return attrs.evolve(options, mapping=named or read_chains(mapping))


def without_files(options: Options, formula: Formula) -> Options:
    """The same options with their files read, for a process that may not see them."""
    options = resolve_files(options)
    if isinstance(options.symmetry, str) and options.symmetry not in ("auto", "none", "detect"):
        named = read_symmetries(options.symmetry, formula.variables)
        return attrs.evolve(options, symmetry=named)
    return options
