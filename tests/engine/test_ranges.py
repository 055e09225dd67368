"""The interface of ranges."""

import re

from tests.support import ROOT


def test_no_file_outside_their_folder_asks_which_kind_of_range_it_has():
    paths = [
        *(ROOT / "lazysat" / "engine").rglob("*.py"),
        *(ROOT / "lazysat" / "proof").glob("*.py"),
    ]
    asking = {p.parent.name for p in paths if re.search(r"\b(mapping|m)\.kind\b", p.read_text())}
    assert asking == {"ranges"}
