"""Say why declared symmetries have given no image."""

import logging

import numpy as np

from lazysat.session.loader import Loader

log = logging.getLogger("lazysat")


def explain_lack_of_images(loader: Loader, images: int) -> None:
    first, choice = loader.first, loader.options.symmetry
    if images or first is None or loader.inputs.horizon or loader.options.break_symmetry:
        return
    if choice in ("none", "detect", ()) or (choice == "auto" and not first.formula.symmetries):
        return
    apart = int(np.count_nonzero(~first.symmetries.closed))
    apart += loader.inputs.clauses - len(first.formula) + len(loader.inputs.constraints)
    if apart:
        log.log(
            logging.WARNING if first.symmetries.is_large else logging.INFO,
            "the declared symmetries have given no image: they do not keep %s clauses, and all "
            "that was learned rests on those. If they are a counter that was not recovered, give "
            "the constraint itself, in KNF or by add_atmost",
            f"{apart:,}",
        )
