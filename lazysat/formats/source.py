"""Read a file as people have it: compressed or not, in any Unicode form, with any line ends."""

import bz2
import codecs
import contextlib
import gzip
import io
import itertools
import logging
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from lazysat.errors import InputError
from lazysat.model.limits import MAX_FILE_BYTES

log = logging.getLogger("lazysat")

_CHUNK = 1 << 22
_SMALL_FILE_BYTES = 1 << 30
_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}
# Where columns from Windows were pasted side by side, a return is left before a separator.
_PASTED_LINE = re.compile(r"^(?![cC]\s)[^\r\n#%;]+(\r[ \t,][^\r\n]*)+$", re.MULTILINE)
_WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"([\t-~]\0){4}": "utf-16-le",
    rb"(\0[\t-~]){4}": "utf-16-be",
}


def checked_path(path: Any) -> str | Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected a file's name, not {path!r}")
    return path if isinstance(path, str) else Path(path)


def display_name(path: str | Path) -> str:
    return "standard input" if path == "-" else str(path)


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot seek."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self.head, self.rest = head, rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.head[: len(buffer)] or self.rest.read(len(buffer))
        self.head = self.head[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)


def byte_chunks(path: str | Path, limit: float = MAX_FILE_BYTES) -> Iterator[bytes]:
    """The file's bytes, decompressed; `-` is standard input."""
    name = display_name(checked_path(path))
    try:
        with contextlib.ExitStack() as stack:
            # Standard input is read unbuffered: a buffer's lock would hold up an interrupted exit.
            source = sys.stdin.fileno() if path == "-" else path
            raw = stack.enter_context(open(source, "rb", buffering=0, closefd=path != "-"))
            head = b""
            while len(head) < 6 and (more := raw.read(6 - len(head))):
                head += more
            stream: Any = io.BufferedReader(_Rewound(head, raw))
            for magic, archive in _OTHER_ARCHIVES.items():
                if head.startswith(magic):
                    raise InputError(f"this is a {archive} archive; unpack it first", name)
            for magic, opener in _OPENERS.items():
                if head.startswith(magic):
                    stream = stack.enter_context(opener(stream))
            total = 0
            while chunk := stream.read(_CHUNK):
                total += len(chunk)
                if total > limit:
                    raise InputError(f"passes the limit of {limit:,} bytes, decompressed", name)
                yield chunk
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or f"damaged or cut compressed data ({error})"
        raise InputError(cause, name) from error


def text_chunks(path: str | Path, limit: float = MAX_FILE_BYTES) -> Iterator[bytes]:
    """The file in an encoding that extends ASCII, without its byte-order mark."""
    return as_text(byte_chunks(path, limit))


def as_text(chunks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(chunks, b"").removeprefix(codecs.BOM_UTF8)
    everything = itertools.chain([first], chunks)
    for pattern, encoding in _WIDE_ENCODINGS.items():
        if re.match(pattern, first):
            return (text.encode() for text in codecs.iterdecode(everything, encoding, "replace"))
    return everything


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


def read_text(path: str | Path, *, holds_names: bool = False) -> str:
    """A whole small file, with LF line ends. Bytes that are not UTF-8 are read as Latin-1.

    That guess is harmless in comments. It gets a warning where it could garble a name.
    """
    data = b"".join(text_chunks(path, _SMALL_FILE_BYTES))
    try:
        text = data.decode()
    except UnicodeDecodeError as error:
        text = data.decode("latin-1")
        if holds_names:
            line = len(data[: error.start + 1].splitlines())
            log.warning("%s, line %d: not UTF-8, so the file is read as Latin-1", path, line)
    text = re.sub(r"\r+\n", "\n", text)
    if 0 < text.count("\r") <= text.count("\n"):
        text = _PASTED_LINE.sub(lambda line: line[0].replace("\r", ""), text)
    return text.replace("\r", "\n").rstrip("\x1a")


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
