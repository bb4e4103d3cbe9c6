"""From bytes to lines: compression, encodings, line ends, and the limits on size."""

import gzip
import json
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any

from ...support.checks import suggest
from ...support.notes import note
from . import code_pages
from .fields import DELIMITERS, HEAD, Line, Readings, bad_row, is_comment, split, tidy

MAX_BYTES = 8 * 2**30  # of a file, once unpacked
MAX_EXPANSION = 200  # from packed to unpacked, for files that unpack to more than the next two sizes
SMALL = 2**26
SMALL_MATRIX = 2**30  # the zeros of a dense matrix pack a thousandfold
MAX_LINE = 1_000_000
BLOCK = 2**21


class TooLarge(ValueError):
    """The input is beyond a limit on size."""


def stem(path: Path) -> str:
    """A file's name without its extension, and without ``.gz``."""
    return tidy(re.sub(r"(?i)(\.[a-z][a-z0-9]*)?(\.gz)?$", "", path.name, count=1)) or path.name


class TextFile:
    """A text file, gzipped or not, in whatever encoding it was saved."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        if not path.is_file():
            near = [each.name for each in islice(path.parent.glob("*"), 1000) if each.is_file()]
            hint = suggest(path.name, near) if near else "Check the path."
            raise FileNotFoundError(f"There is no file {path}. {hint}")
        self.path = path
        self.encoding = encoding
        self.name = path.name.lower().removesuffix(".gz")
        self.code_page = ""  # of what is not UTF-8, once some has been met
        with path.open("rb") as file:
            is_packed = file.read(2) == b"\x1f\x8b"
        self.opener: Any = gzip.open if is_packed else open
        self.check_size(path.stat().st_size)
        try:
            with self.opener(path, "rb") as file:
                self.start = file.read(4096)
                while is_packed and (block := file.read(BLOCK)):
                    is_matrix = 3 * block.count(b"0") > len(block) > 1000 * block.count(b"\n")  # long rows of zeros
                    self.check_size(file.tell(), is_matrix)
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise self.unreadable("text", f"it is a damaged gzip file: {error}") from None

    def check_size(self, unpacked: int, matrix: bool = False) -> None:
        """Refuse the file if it unpacks to this many bytes, and that is beyond the limits."""
        allowed = max(SMALL_MATRIX if matrix else SMALL, MAX_EXPANSION * self.path.stat().st_size)
        if unpacked > min(allowed, MAX_BYTES):
            raise TooLarge(
                f"{self.path} is too large: the limit is {MAX_BYTES >> 30} GiB, and {MAX_EXPANSION} times the size of "
                "a compressed file. If it is a real network, unpack it or split it first."
            )

    def unreadable(self, kind: str, cause: object) -> ValueError:
        """The error for a file that begins as one of this kind does, but is none."""
        return ValueError(f"{self.path} cannot be read as {kind} ({cause}). Export it again, or save its edges as CSV.")

    def _codec(self) -> str:
        unicode = json.detect_encoding(self.start)  # by a byte order mark, or by the zeros in the first character
        has_zeros = self.start.count(0) > len(self.start) / 5
        if unicode in ("utf-16", "utf-32") or (has_zeros and "16" in unicode):
            return unicode
        if self.encoding:
            return self.encoding
        if len(re.findall(rb"[\x01-\x08\x0e-\x19]", self.start)) > len(self.start) / 50:
            raise ValueError(f"{self.path} is neither text nor an xlsx workbook. Save the network as CSV or xlsx.")
        declared = re.match(rb"""(?i)\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", self.start)
        return declared[1].decode() if declared else "utf-8"

    def content(self) -> BytesIO:
        """All the bytes, unpacked."""
        with self.opener(self.path, "rb") as file:
            return BytesIO(file.read())

    @contextmanager
    def _decoded(self, newline: str | None = None) -> Iterator[Any]:
        try:
            codec = self._codec()
            errors = "surrogateescape" if codec == "utf-8" and not self.encoding else "strict"
            with self.opener(self.path, "rt", encoding=codec, errors=errors, newline=newline) as file:
                yield file
        except (UnicodeError, LookupError) as error:
            raise ValueError(
                f"{self.path} cannot be decoded ({error}). Pass its encoding, as in encoding='cp1250'."
            ) from None

    @cached_property
    def opening(self) -> str:
        """The first characters, to tell a format by that need not have lines."""
        with self._decoded() as file:
            return file.read(2**16).lstrip("\ufeff")

    def text(self, newline: str | None = None) -> str:
        """All the text, for a format that need not have lines. ``newline=""`` leaves line ends as they are."""
        with self._decoded(newline) as file:
            return self._repair(file.read())

    def blocks(self, skip: int = 0) -> Iterator[Line]:
        """Runs of whole lines after the first ``skip``, each with the number of its first line."""
        line = skip + 1
        with self._decoded() as file:
            for _ in range(skip):
                file.readline()
            while block := file.read(BLOCK + 3 * line):  # longer as the ids to match them with grow in number
                block += file.readline(MAX_LINE + 1).removesuffix("\n") + "\n"
                for place in range(0, len(block), MAX_LINE // 2):  # a line that is too long covers one of these
                    if block.find("\n", place) - block.rfind("\n", 0, place) > MAX_LINE + 1:
                        raise bad_row(
                            self.path,
                            line + block.count("\n", 0, place),
                            f"the line is longer than the limit of {MAX_LINE:,} characters. Give each edge its own.",
                        )
                yield line, self._repair(block)
                line += block.count("\n")

    def _repair(self, block: str) -> str:
        """The text, with bytes that are not UTF-8 read in their likeliest code page, and without stray marks."""
        if not block.isascii() and code_pages.STRAY_BYTE.search(block):
            if not self.code_page:
                self.code_page = code_pages.guess(block)
                note(
                    self.path,
                    f"it is not UTF-8, so code page {self.code_page.removeprefix('cp')} was assumed.",
                    "If labels look wrong, pass encoding=.",
                )
            block = code_pages.decode(block, self.code_page)
        return block.replace("\ufeff", "").replace("\0", "").replace("\x1a", "")

    def lines(self, comment: str = "") -> Iterator[Line]:
        """The lines that are not blank, with their numbers, less any that begin with the pattern ``comment``."""
        for first, block in self.blocks():
            for number, line in numbered(first, block):
                if not (comment and re.match(comment, line)):
                    yield number, line

    def sections(self, heading: str) -> list[Any]:
        """The line number, the name and the rest of each heading, as this pattern finds them, and the lines below."""
        sections: list[Any] = [(0, "", "", [])]
        for number, line in self.lines():
            if found := re.match(heading, line, re.IGNORECASE):
                sections.append((number, found[1].lower(), found[2], []))
            else:
                sections[-1][-1].append((number, line))
        return sections

    def sample(self) -> Iterator[str]:
        """Lines from all through what follows the head."""
        for _, block in self.blocks(self.head[-1][0]):
            lines = block.split("\n")
            yield from lines[:: len(lines) // 50 + 1]

    @cached_property
    def head(self) -> list[Line]:
        """Enough lines to tell the format by. Of a long run of comments at the top, only the ends count."""
        lines = self.lines()
        remarks = []
        for number, line in lines:
            remarks.append((number, line))
            if not is_comment(line):
                break
            del remarks[40:-40]
        return remarks + list(islice(lines, HEAD - len(remarks)))

    @cached_property
    def readings(self) -> Readings:
        """The head, as split by each possible delimiter."""
        return {each: [(n, fields) for n, line in self.head if (fields := split(line, each))] for each in DELIMITERS}


def numbered(first: int, block: str) -> Iterator[Line]:
    return ((number, line) for number, line in enumerate(block.split("\n"), first) if line.strip())
