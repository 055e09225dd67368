"""A file of Wang tiles: on each line, the colours of a tile's north, east, south and west edges."""

import re
import unicodedata
from pathlib import Path

from lazysat.errors import InputError
from lazysat.formats.source import numbered_lines

SIDES = "north", "east", "south", "west"
Tile = tuple[str, ...]


def _plain(colour: str) -> str:
    return unicodedata.normalize("NFKC", colour).casefold().rstrip(".")


def _refuse_misspellings(tiles: dict[int, Tile], path: str | Path) -> None:
    """`a` and `A` may be two colours, but hardly if one of them has no edge to meet."""
    for side in range(4):
        facing = {tile[side - 2] for tile in tiles.values()}
        spelled = {_plain(colour): colour for colour in sorted(facing)}
        for line, tile in tiles.items():
            if tile[side] not in facing and (other := spelled.get(_plain(tile[side]))):
                cause = f"no {SIDES[side - 2]} edge is {tile[side]!r}, but one is {other!r}; "
                raise InputError(f"{cause}spell them alike, or rename one", path, line)


def read_tiles(path: str | Path) -> tuple[Tile, ...]:
    """Spaces, commas or semicolons part the colours. A first line may name the sides."""
    tiles, order = dict[int, Tile](), list(range(4))
    for line, text in numbered_lines(path, "#"):
        colours = re.findall(r"""[^\s,;"'()\[\]]+""", text.partition("#")[0])
        if not colours:
            continue
        if len(colours) != len(SIDES):
            cause = f"a tile has four colours, {', '.join(SIDES)}, and this has {len(colours)}"
            raise InputError(cause, path, line)
        names = [colour.lower() for colour in colours]
        for heads in SIDES, ("top", "right", "bottom", "left"), ("n", "e", "s", "w"):
            if not tiles and sorted(names) == sorted(heads):
                order = list(map(names.index, heads))
                break
        else:
            tiles[line] = tuple(colours[place] for place in order)
    if not tiles:
        raise InputError("the file lists no tile", path)
    _refuse_misspellings(tiles, path)
    return tuple(tiles.values())
