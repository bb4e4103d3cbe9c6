"""Edge tables, as text or as a workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from ..support import checks
from .collector import Collector
from .layout import Columns, Layout, find_header, find_layout
from .text import COMMENT, DELIMITERS, Row, TextFile, bad_row, check_size, numbered, rows, split, trimmed

ROLES = ["source", "layer", "target", "target_layer", "weight"]


def read_text(file: TextFile, edges: Collector, columns: Columns, layer: str = "1") -> None:
    """Add the edges of a text table. ``layer`` is theirs if no column gives one."""
    readings = {d: [(n, fields) for n, line in file.head if (fields := split(line, d))] for d in DELIMITERS}
    layout, edges.path = find_layout(file.path, readings, columns), file.path
    # Where labels such as #hashtag stand in later columns, a line may begin with one too.
    hashtags = any(
        re.match(r"#\w", field) for n, fields in readings[layout.delimiter] if n > layout.skip for field in fields[1:2]
    )

    def data(first: int, block: str) -> Iterator[tuple[int, str]]:
        for number, line in numbered(first, block):
            if line.lstrip().startswith(COMMENT):
                like_edge = re.match(r"\s*[#%/]+\w", line) and len(split(line, layout.delimiter)) == layout.width
                if not (like_edge and hashtags):
                    if like_edge and number > layout.skip and "#" not in edges.notes:
                        edges.notes["#"] = line
                        checks.warn(
                            f"{file.path}, line {number} was skipped as a comment. "
                            "If it is an edge, quote its first label."
                        )
                    continue
            if number > layout.skip:
                yield number, line if layout.delimiter else line.partition(" # ")[0]

    def lines() -> Iterator[tuple[int, str]]:
        for first, block in file.blocks():
            if first <= layout.skip:  # cut off the header, which would keep the block from the fast path
                first, block = (
                    layout.skip + 1,
                    "".join(block.split("\n", layout.skip + 1 - first)[layout.skip + 1 - first :]),
                )
            if not _add_plain_numbers(first, block, layout, edges, layer):
                yield from data(first, block)

    _add_rows(rows(file.path, lines(), layout.delimiter), layout, edges, layer)


def _add_plain_numbers(line: int, block: str, layout: Layout, edges: Collector, layer: str) -> bool:
    """The fast path: add a block that holds nothing but full rows of plain numbers, or return False."""
    if not block.strip() or not block.isascii() or block.encode().translate(None, b"0123456789.\n\t ,;|"):
        return False
    text = np.frombuffer(f"\n{block}".encode(), np.uint8)
    digit = (text >= ord("0")) & (text <= ord("9"))
    if (~digit[:-2] & (text[:-2] != ord(".")) & (text[1:-1] == ord("0")) & digit[2:]).any():
        return False  # 007 is not 7
    width = len(split(block.lstrip().partition("\n")[0], layout.delimiter))
    kinds = [(str(i), float if i == layout.places.get("weight") else np.int64) for i in range(width)]
    places = {role: str(i) for role, i in layout.places.items() if i < width}
    try:
        with warnings.catch_warnings(action="error"):
            table = np.loadtxt(io.StringIO(block), kinds, delimiter=layout.delimiter, ndmin=1)
        ends = [table[places["source"]], table[places["layer"]] if "layer" in layout.places else edges.layers[layer]]
        ends += [table[places["target"]], table[places["target_layer"]] if "target_layer" in places else ends[1]]
    except (ValueError, KeyError, Warning):
        return False
    keys, weights = (
        np.stack(np.broadcast_arrays(*ends), axis=1),
        table[places["weight"]] if "weight" in places else None,
    )
    if width > layout.width or keys.max() >= 10**18 or (weights is not None and not np.isfinite(weights).all()):
        return False
    edges.add_numbers(line, keys, weights)
    return True


def _add_rows(found: Iterable[Row], layout: Layout, edges: Collector, layer: str) -> None:
    # Each row is padded with empty fields and then the default layer, so that every role has a place.
    pick = itemgetter(*(layout.places.get(role, -1 if role == "layer" else -2) for role in ROLES))
    padding = [""] * (layout.width + 1) + [layer]
    for line, fields in found:
        if fields == layout.header:  # again, as where files were joined
            continue
        if len(fields) > layout.width:
            cause = (
                f"the row has {len(fields)} fields, not {layout.width}. "
                "Quote any label or number that holds the separator."
            )
            raise bad_row(edges.path, line, cause)
        edges.add(line, *pick(fields + padding))


def read_workbook(path: Path, edges: Collector, columns: Columns) -> None:
    """Add the edges of the first sheet that has a header, or else of the first sheet with any rows."""
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            check_size(path, sum(part.file_size for part in archive.infolist()))
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):  # of styles, which do not matter
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = {sheet.title: found for sheet in book.worksheets if (found := list(_sheet_rows(sheet)))}
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError, TypeError) as error:
        raise ValueError(f"{path} is not a readable xlsx workbook ({error}). Save it again, as xlsx or CSV.") from None
    named = columns if isinstance(columns, Mapping) else None
    titles = [title for title, found in sheets.items() if find_header({",": found[:1000]}, named)] or list(sheets)
    if len(titles) > 1:
        checks.warn(
            f"{path}: only the sheet {titles[0]!r} was read, not {titles[1:]}. "
            "Put all edges on one sheet, with a layer column."
        )
    found = sheets[titles[0]] if titles else []
    margin = min((next(i for i, field in enumerate(fields) if field) for _, fields in found), default=0)
    found = [(line, fields[margin:]) for line, fields in found]
    layout = find_layout(path, {",": found[:1000]}, columns)
    remark = re.compile(r"[#%]( |$)")
    _add_rows((row for row in found if row[0] > layout.skip and not remark.match(row[1][0])), layout, edges, "1")


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()
    for line, cells in enumerate(islice(sheet.iter_rows(), 2**20), 1):  # Excel's own limit
        if fields := trimmed([_as_shown(cell) for cell in cells]):
            yield line, fields


def _as_shown(cell: Any) -> str:
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool) and float(cell.value).is_integer():
        return str(int(cell.value)).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 0)
    return "" if cell.value is None else str(cell.value).removesuffix(" 00:00:00")
