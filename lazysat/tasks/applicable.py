"""Each option is honoured, refused, or said to have nothing to act on."""

from typing import Any

import attrs

from lazysat.errors import FaultError, InputError, logger
from lazysat.model.limits import MAX_FRAMES
from lazysat.options import EAGER_ONLY, Options


def warn_if_idle(name: str, needs: str) -> None:
    logger.warning("--%s has no effect without %s", name.replace("_", "-"), needs)


def check_options(options: Options, task: str, *, cubes: bool = False, proof: bool = False) -> None:
    if options.non_symmetric is not None and task not in ("solve", "compare", "enumerate"):
        raise InputError(f"{task} solves many formulas, so it takes no non_symmetric clauses")
    every_mode = task == "compare"
    needs = [
        (["split"], options.threads > 1, "--threads 2"),
        (["watch"], options.mode == "lazy", "--mode lazy"),
        (EAGER_ONLY, options.mode == "eager" or every_mode, "--mode eager"),
        (["cube_conflicts"], cubes, "--workers or --scheduler"),
        (["proof_limit"], proof, "a proof"),
        (["frame_rounds"], task in ("bmc", "plan"), "the command bmc or plan"),
        (["look_after"], False, "the library's Solver"),
    ]
    changed = options.changed()
    for names, is_met, what in needs:
        for name in changed.keys() & (() if is_met else names):
            warn_if_idle(name, what)


def check_depth(depth: int) -> None:
    if depth >= MAX_FRAMES:
        raise InputError(f"depth {depth} passes the limit of {MAX_FRAMES:,} frames, from frame 0")


def after_fault(error: FaultError, options: Options, verify: bool | None) -> Options:
    """The options of the native search that is to answer instead. It raises if none is to."""
    plain: dict[str, Any] = {"mode": "native", "mapping": "none", "symmetry": "none"}
    plain |= {"searches": "ordinary", "break_symmetry": None, "symmetric_models": None}
    if verify is not None or options.check or plain.items() <= options.keywords().items():
        raise error
    logger.warning("%s; native search answers instead", error)
    return attrs.evolve(options, **plain)
