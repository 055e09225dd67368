"""A file of Wang tiles: on each line, the colours of a tile's north, east, south and west edges."""

import re
from pathlib import Path

from lazysat.errors import InputError
from lazysat.formats.source import numbered_lines

SIDES = "north", "east", "south", "west"
Tile = tuple[str, ...]


def read_tiles(path: str | Path) -> tuple[Tile, ...]:
    """Spaces, commas or semicolons part the colours. A first line may name the sides."""
    tiles, order = list[Tile](), list(range(4))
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
            tiles.append(tuple(colours[place] for place in order))
    if not tiles:
        raise InputError("the file lists no tile", path)
    return tuple(tiles)
