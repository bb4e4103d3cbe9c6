"""From bytes to lines and fields: compression, encodings, line ends, limits and numbers."""

import codecs
import csv
import gzip
import io
import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from ..support import checks
from . import codepages

MAX_BYTES = 8 * 2**30  # of a file, once unpacked
MAX_EXPANSION = 200  # from packed to unpacked, for files that unpack to more than 64 MiB
MAX_LINE = 1_000_000
MAX_VERTICES = 10**8
BLOCK = 2**21
DELIMITERS = ["\t", ";", ",", "|", None]  # None stands for runs of white space
COMMENT = ("#", "%", "//", "```")
Place = int | str  # a line number, or a description where there are no lines
Row = tuple[int, list[str]]  # a line number and the line's fields

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')


class TooLarge(ValueError):
    """The input is beyond a limit on size."""


def located(path: Path, line: Place) -> str:
    """A place in a file, for a message."""
    return f"{path}, {line}" if isinstance(line, str) else f"{path}, line {line}"


def bad_row(path: Path, line: Place, cause: str) -> ValueError:
    """The error for a row that cannot be used."""
    return ValueError(f"{located(path, line)}: {cause}")


def stem(path: Path) -> str:
    """A file's name without its extension, and without ``.gz``."""
    return tidy(re.sub(r"(?i)(\.[a-z][a-z0-9]*)?(\.gz)?$", "", path.name, count=1)) or path.name


def check_size(path: Path, unpacked: int) -> None:
    """Refuse a file that unpacks to this many bytes, if that is beyond the limits."""
    if unpacked > min(MAX_BYTES, max(2**26, MAX_EXPANSION * path.stat().st_size)):
        raise TooLarge(
            f"{path} is too large: the limit is {MAX_BYTES >> 30} GiB, and {MAX_EXPANSION} times the size of a "
            "compressed file. If it is a real network, unpack it or split it first."
        )


class TextFile:
    """A text file, gzipped or not, in whatever encoding it was saved."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        if not path.is_file():
            near = [each.name for each in islice(path.parent.glob("*"), 1000) if each.is_file()]
            raise FileNotFoundError(
                f"There is no file {path}. {checks.suggest(path.name, near) if near else 'Check the path.'}"
            )
        self.path, self.encoding = path, encoding
        self.suffix = Path(path.name.lower().removesuffix(".gz")).suffix
        self.code_page: str | None = None  # of what is not UTF-8, once some has been met
        with path.open("rb") as file:
            self.start = file.read(8)
        self.opener: Any = gzip.open if self.start.startswith(b"\x1f\x8b") else open
        check_size(path, path.stat().st_size)
        try:
            with self.opener(path, "rb") as file:
                self.start = file.read(4096)
                while self.opener is gzip.open and file.read(BLOCK):
                    check_size(path, file.tell())
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise ValueError(f"{path} is a damaged gzip file ({error}). Get it again.") from None

    def _codec(self) -> str:
        marked = [codec for mark, codec in _MARKS.items() if self.start.startswith(mark)]
        if marked or self.encoding:
            return marked[0] if marked else str(self.encoding)
        even, odd = self.start[::2].count(0), self.start[1::2].count(0)
        if abs(even - odd) > len(self.start) / 5:
            return "utf-16-be" if even > odd else "utf-16-le"
        if len(re.findall(rb"[\x01-\x08\x0e-\x19]", self.start)) > len(self.start) / 50:
            raise ValueError(f"{self.path} is neither text nor an xlsx workbook. Save the network as CSV or xlsx.")
        declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", self.start, re.IGNORECASE)
        return declared[1].decode() if declared else "utf-8"

    def content(self) -> bytes:
        """All the bytes, unpacked."""
        with self.opener(self.path, "rb") as file:
            return file.read()

    @contextmanager
    def _decoded(self) -> Iterator[io.TextIOWrapper]:
        try:
            codec = self._codec()
            errors = "surrogateescape" if codec == "utf-8" and not self.encoding else "strict"
            with self.opener(self.path, "rb") as raw, io.TextIOWrapper(raw, codec, errors) as file:
                yield file
        except (UnicodeError, LookupError) as error:
            raise ValueError(
                f"{self.path} cannot be decoded ({error}). Pass its encoding, as in encoding='cp1250'."
            ) from None

    def opening(self) -> str:
        """The first characters, to tell a format by that need not have lines."""
        with self._decoded() as file:
            return file.read(2**16).lstrip("\ufeff")

    def text(self) -> str:
        """All the text, for a format that need not have lines."""
        with self._decoded() as file:
            return self._repair(file.read())

    def blocks(self) -> Iterator[tuple[int, str]]:
        """Runs of whole lines, each with the number of its first line."""
        line = 1
        with self._decoded() as file:
            while block := file.read(BLOCK):
                block += file.readline(MAX_LINE + 1)
                for start in range(0, len(block) - MAX_LINE // 2, MAX_LINE // 2):
                    begin, end = block.rfind("\n", 0, start), block.find("\n", start)
                    if (end if end >= 0 else len(block)) - begin > MAX_LINE + 1:
                        cause = (
                            f"the line is longer than the limit of {MAX_LINE:,} characters. "
                            "Put each edge on its own line."
                        )
                        raise bad_row(self.path, line + block.count("\n", 0, start), cause)
                yield line, self._repair(block)
                line += block.count("\n")

    def _repair(self, block: str) -> str:
        """The text, with bytes that are not UTF-8 read in their likeliest code page, and without stray marks."""
        if not block.isascii() and codepages.has_stray_bytes(block):
            if not self.code_page:
                self.code_page = codepages.guess(block)
                name = (
                    "Windows code page 1252" if self.code_page == codepages.WESTERN else f"code page {self.code_page}"
                )
                checks.warn(f"{self.path} is not UTF-8, so {name} was assumed. If labels look wrong, pass encoding=.")
            block = codepages.decode(block, self.code_page)
        return block.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, with their numbers."""
        for first, block in self.blocks():
            yield from numbered(first, block)

    def sample(self) -> Iterator[str]:
        """Lines from all through what follows the head."""
        for first, block in self.blocks():
            lines = block.split("\n")[max(self.head[-1][0] + 1 - first, 0) :]
            yield from lines[:: len(lines) // 50 + 1]

    @cached_property
    def head(self) -> list[tuple[int, str]]:
        """Enough lines to tell the format by. Of a long run of comments at the top, only the ends count."""
        lines, remarks = self.lines(), list[tuple[int, str]]()
        for numbered_line in lines:
            remarks.append(numbered_line)
            if not numbered_line[1].lstrip().startswith(COMMENT):
                break
            del remarks[40:-40]
        return remarks + list(islice(lines, 1000 - len(remarks)))


def numbered(first: int, block: str) -> Iterator[tuple[int, str]]:
    return ((number, line) for number, line in enumerate(block.split("\n"), first) if line.strip())


def split(line: str, delimiter: str | None) -> list[str]:
    """The fields of one line, without quotes, surrounding spaces or empty fields at the end."""
    if '"' not in line:
        fields = line.split(delimiter)
    elif delimiter is None:
        fields = [word or quoted.replace('""', '"') for quoted, word in _WORD.findall(line)]
    else:
        fields = next(csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True), [])
    return trimmed(fields)


def trimmed(fields: list[str]) -> list[str]:
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def rows(path: Path, lines: Iterable[tuple[int, str]], delimiter: str | None) -> Iterator[Row]:
    """The fields of each line. A quoted field may run over several lines."""
    mark = re.escape(delimiter or "")
    # A field's quotes, with an empty group in place of the closing one if there is none.
    quoted = re.compile(rf'(?:^|(?<={mark})) *"[^"]*(?:""[^"]*)*(?:"|()\Z)')
    lines = iter(lines)
    for number, line in lines:
        while delimiter and '"' in line and any(field[1] is not None for field in quoted.finditer(line)):
            more = next(lines, None)
            if more is None or more[0] > number + 50:
                raise bad_row(
                    path, number, "a quotation mark opens a field and is never closed. Close it or remove it."
                )
            line += "\n" + more[1]
        if len(line) > csv.field_size_limit() and '"' in line:
            raise bad_row(
                path, number, f"a line with quotes is longer than the limit of {csv.field_size_limit():,} characters."
            )
        if fields := split(line, delimiter):
            yield number, fields


def tidy(label: str) -> str:
    """One spelling for labels that look the same: composed accents and ordinary spaces."""
    return label if label.isascii() else unicodedata.normalize("NFC", label).replace("\xa0", " ")


def to_number(text: str) -> float | None:
    """A number as people write it (``1.5``, ``1,5``, ``1.234,5``, ``1,234.5``, ``1 234``), or None."""
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    for group, point in ((" '", ".,"), (".", ","), (",", ".")):
        match = re.fullmatch(rf"([+-]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+)([{point}]\d*)?", text)
        if match and (match[2] or group == " '" or text.count(group) > 1):
            text = re.sub(f"[{group}]", "", match[1]) + (match[2] or "")
            break
    try:
        return None if "_" in text else float(text.replace(",", "."))
    except ValueError:
        return None
