"""Read a suite: a TOML file of problems, configurations, seeds and limits."""

import glob
import itertools
import math
import os
import re
import shutil
import tomllib
from pathlib import Path
from typing import Any

import attrs

from lazysat import problems
from lazysat.errors import InputError, import_extra, is_installed, require_extra
from lazysat.formats.source import read_text
from lazysat.lab.run import Peer
from lazysat.options import FIELDS, Options, check_keys
from lazysat.problems.own import SPEC
from lazysat.storage.released import OF_SUITES, from_suite

VERSION = 1
MAX_RUNS = 1_000_000
_KEYS = ["version", "title", "problems", "configurations", "options", "seeds", "cpu_limit"]
_LIMITS = ["time_limit", "memory_limit"]
_NO_FILE = re.compile(r"auto|none|detect|(glide|scale)([:,].*)?|(grid|torus):.*")
_FILES_IN_SPEC = {"antibandwidth": 1, "colouring": 1, "coloring": 1, "wang": 1, "bmc": 1, "plan": 2}


@attrs.frozen
class Suite:
    title: str
    problems: dict[str, str]  # from the name in reports to the spec or the path to load
    configurations: dict[str, Options | Peer]
    seeds: list[int]
    time_limit: float | None  # seconds
    memory_limit: float | None  # MB


def read_suite(path: str | Path) -> Suite:
    """Files that a suite names are relative to its own folder."""
    try:
        return _suite(tomllib.loads(read_text(path, OF_SUITES)), Path(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(str(error), path) from None
    except InputError as error:
        raise error if error.file == str(path) else InputError(str(error), path) from None


def _table(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a table")
    return {key.replace("-", "_"): item for key, item in value.items()}


def _texts(value: Any, what: str) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise InputError(f"{what} must be a list of strings")
    return value


def _suite(document: dict[str, Any], path: Path) -> Suite:
    table, folder = _table(document, "a suite"), path.resolve().parent
    check_keys(table, _KEYS + _LIMITS, "key")
    if (version := table.get("version", VERSION)) != VERSION:
        raise InputError(f"this lazysat reads suites of version {VERSION}, not {version!r}")
    entries = _texts(table.get("problems", []), "problems")
    named = dict(itertools.chain.from_iterable(_problems(entry, folder) for entry in entries))
    shared, listed = _table(table.get("options", {}), "options"), table.get("configurations", {})
    _table(listed, "configurations")
    configurations = {name: _configuration(name, listed[name], shared, folder) for name in listed}
    if not named or not configurations:
        raise InputError("a suite needs 'problems = [...]' and a '[configurations.NAME]' table")
    if cpu_limit := _limit(table.get("cpu_limit"), "cpu_limit"):
        for name, solver in configurations.items():
            least = min(cpu_limit, solver.cpu_limit or cpu_limit)
            configurations[name] = attrs.evolve(solver, cpu_limit=least)
    seeds = _seeds(table.get("seeds", 1))
    if len(named) * len(configurations) * len(seeds) > MAX_RUNS:
        raise InputError(f"the suite passes the limit of {MAX_RUNS:,} runs")
    time_limit, memory_limit = (_limit(table.get(key), key) for key in _LIMITS)
    title = str(table.get("title", path.stem))
    return Suite(title, named, configurations, seeds, time_limit, memory_limit)


def _limit(value: Any, key: str) -> float | None:
    if value is not None and (type(value) not in (int, float) or not 0 < value < math.inf):
        raise InputError(f"{key} must be a positive number (seconds, or MB), not {value!r}")
    return value and float(value)


def _seeds(value: Any) -> list[int]:
    seeds = list(range(min(value, MAX_RUNS + 1))) if type(value) is int else value
    if not isinstance(seeds, list) or not seeds or any(type(s) is not int or s < 0 for s in seeds):
        raise InputError(f"seeds must be a count, or a list of whole numbers, not {value!r}")
    return list(dict.fromkeys(seeds))


def _problems(entry: str, folder: Path) -> list[tuple[str, str]]:
    if (folder / entry).is_file():
        return [(entry, str(folder / entry))]
    if not problems.is_spec(entry):
        found = sorted(glob.glob(entry, root_dir=folder, recursive=True))
        if not (files := [name for name in found if (folder / name).is_file()]):
            raise InputError(f"no file matches {entry!r}")
        return [(name, str(folder / name)) for name in files]
    own = SPEC.fullmatch(entry)
    family, _, rest = (own[1], "", entry[len(own[1]) + 1 :]) if own else entry.partition(":")
    home = folder / family if own else family
    choices = [problems.range_in(argument) or [argument] for argument in rest.split(",")]
    if math.prod(map(len, choices)) > MAX_RUNS:
        raise InputError(f"{entry!r} passes the limit of {MAX_RUNS:,} runs")
    specs, paths = [], _FILES_IN_SPEC.get(family.lower(), 0)
    for choice in itertools.product(*choices):
        arguments = list(map(str, choice))
        located = [*(str(folder / name) for name in arguments[:paths]), *arguments[paths:]]
        specs.append((f"{family}:{','.join(arguments)}", f"{home}:{','.join(located)}"))
    return specs


def _configuration(name: str, value: Any, shared: dict[str, Any], folder: Path) -> Options | Peer:
    try:
        table = _table(value, "it")
        if "program" in table:
            check_keys(table, ["program", "arguments"], "key")
            arguments = _texts(table.get("arguments", []), "arguments")
            located = [_located(argument, folder) for argument in arguments]
            return Peer(command=(_program(str(table["program"]), folder), *located))
        if "peer" in table:
            check_keys(table, ["peer"], "key")
            return _peer(str(table["peer"]).lower())
        table = from_suite(shared | table)
        check_keys(table, [*(field.name for field in FIELDS), "peer", "program"], "key")
        if "seed" in table:
            raise InputError("seeds are set for the whole suite, with 'seeds'")
        for key in ("mapping", "symmetry", "non_symmetric"):
            if isinstance(word := table.get(key), str) and not _NO_FILE.fullmatch(word):
                table[key] = str(folder / word)
        return Options(**table)
    except InputError as error:
        raise InputError(f"configuration {name!r}: {error}") from None


def _located(argument: str, folder: Path) -> str:
    """`FILE` or `--flag=FILE` with the whole path, if the file is beside the suite."""
    name = re.sub(r"^-[^=]*=", "", argument)
    flag = argument.removesuffix(name)
    return f"{flag}{folder / name}" if os.path.isfile(folder / name) else argument


def _program(name: str, folder: Path) -> str:
    found = shutil.which(folder / Path(name).expanduser()) or shutil.which(name)
    if not found:
        raise InputError(f"the program {name!r} is missing or cannot be run")
    return str(Path(found).absolute())


def _peer(name: str) -> Peer:
    if name in ("picosat", "pycosat"):
        require_extra("pycosat", "peers")
        return Peer("picosat")
    names = vars(import_extra("pysat.solvers", "peers").SolverNames)
    known = [alias for aliases in names.values() if isinstance(aliases, tuple) for alias in aliases]
    check_keys([name := name.removeprefix("pysat:")], ["picosat", *known], "peer")
    if name in names.get("cryptosat", ()) and not is_installed("pycryptosat"):
        raise InputError(f"PySAT's {name} needs another package; run: pip install pycryptosat")
    return Peer(f"pysat:{name}")
