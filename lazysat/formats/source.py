"""Read a file as people have it: compressed or not, in any Unicode form, with any line ends."""

import codecs
import itertools
import json
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xopen import xopen

from lazysat.errors import InputError
from lazysat.model.limits import MAX_FILE_BYTES

_CHUNK = 1 << 22
_SMALL_FILE_BYTES = 1 << 30


def checked_path(path: Any) -> str | Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected a file's name, not {path!r}")
    return path if isinstance(path, str) else Path(path)


def display_name(path: str | Path) -> str:
    return "standard input" if path == "-" else str(path)


def is_named(name: str, suffixes: str) -> bool:
    """Whether it ends in one of these, such as `cnf|dimacs`, but for that of a compression."""
    return bool(re.search(rf"\.({suffixes})(\.(gz|bz2|xz|lzma|zst))?$", name, re.IGNORECASE))


def byte_chunks(path: str | Path, limit: float = MAX_FILE_BYTES) -> Iterator[bytes]:
    """The file's bytes, decompressed; `-` is standard input."""
    name, total = display_name(checked_path(path)), 0
    try:
        # A stream that is opened by its number has no name, so its content tells its format.
        form: Any = "xz" if name.lower().endswith(".lzma") else None  # that one has no mark
        number = os.dup(sys.stdin.fileno()) if path == "-" else os.open(path, os.O_RDONLY)
        with open(number, "rb") as file, xopen(file, "rb", threads=0, format=form) as stream:
            while chunk := stream.read(_CHUNK):
                if (total := total + len(chunk)) > limit:
                    raise InputError(f"passes the limit of {limit:,} bytes, decompressed", name)
                yield chunk
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each decompressor has its own
        cause = getattr(error, "strerror", None) or f"damaged or cut compressed data ({error})"
        raise InputError(cause, name) from error


def as_utf8(chunks: Iterator[bytes], errors: str = "replace") -> Iterator[bytes]:
    """From any form of Unicode. A byte that is no text becomes U+FFFD."""
    first = next(chunks, b"")
    everything = itertools.chain([first], chunks)
    return map(str.encode, codecs.iterdecode(everything, json.detect_encoding(first), errors))


def whole_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, cut after line ends only. The last piece gets one."""
    held: list[bytes] = []
    for chunk in chunks:
        cut = max(chunk.rfind(b"\n"), chunk.rfind(b"\r", 0, -1)) + 1
        if cut:
            yield b"".join([*held, chunk[:cut]])
            held.clear()
        held.append(chunk[cut:])
    if any(held):
        yield b"".join([*held, b"\n"])


def read_text(path: str | Path, errors: str = "replace") -> str:
    """A whole small file, with LF line ends."""
    text = b"".join(as_utf8(byte_chunks(path, _SMALL_FILE_BYTES), errors)).decode()
    return re.sub(r"\r*\n|\r", "\n", text).rstrip("\x1a")


def numbered_lines(path: str | Path, comments: str) -> Iterator[tuple[int, str]]:
    """The lines that hold something and do not match `comments`, trimmed, with their numbers."""
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if (text := line.strip()) and not re.match(comments, text):
            yield number, text


def integers(text: str, path: str | Path, line: int | None) -> list[int]:
    tokens = text.replace(",", " ").split()
    for token in tokens:
        if not re.fullmatch(r"[-+]?[0-9]{1,30}", token):
            raise InputError(f"{token[:40]!r} is not an integer", path, line)
    return list(map(int, tokens))
