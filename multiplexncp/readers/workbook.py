"""Workbooks: a sheet of edges, or an adjacency matrix on each sheet."""

import re
import warnings
import zipfile
from collections.abc import Collection, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from ..support import checks
from .collector import Collector
from .layout import Columns, find_header, find_layout
from .matrices import add_grid, find_grid
from .table import add_rows
from .text import Row, check_size, trimmed

UNUSABLE = "\0"  # begins the complaint that stands in for a cell's value; XML cannot hold this character
MAX_ROWS = 2**20  # Excel's own limit


def read_workbook(path: Path, edges: Collector, columns: Columns) -> None:
    """Add the first sheet that has a header, or else each that is a matrix, or else the first with any rows."""
    sheets = _sheets(path)
    named = columns if isinstance(columns, Mapping) else None
    grids = {title: grid for title, rows in sheets.items() if not columns and (grid := find_grid({",": rows[:1000]}))}
    headed = [title for title, rows in sheets.items() if title not in grids and find_header({",": rows[:1000]}, named)]
    if grids and not headed:
        if left := [title for title in sheets if title not in grids]:
            checks.warn(f"{path}: the sheets {left} were not read. To be a layer, a sheet needs a labelled matrix.")
        for title, grid in grids.items():
            _check_cells(path, [row for row in sheets[title] if row[0] >= grid.skip], range(len(grid.labels) + 1))
            add_grid(sheets[title], grid, edges, title)
        return
    titles = [*headed, *grids] or list(sheets)
    if len(titles) > 1:
        checks.warn(
            f"{path}: only the sheet {titles[0]!r} was read, not {titles[1:]}. "
            "Put all edges on one sheet, with a layer column."
        )
    found = sheets[titles[0]] if titles else []
    if not headed and not columns:
        _check_cells(path, found, range(5))
    later = (",".join(fields) for _, fields in found[1000::100])
    layout = find_layout(path, {",": found[:1000]}, columns, edges.one_layer, later)
    found = [row for row in found if row[0] > layout.skip and not re.match(r"[#%]( |$)", row[1][0])]
    _check_cells(path, found, layout.places.values())
    add_rows(found, layout, edges, "1")


def _check_cells(path: Path, rows: list[Row], used: Collection[int]) -> None:
    for _, fields in rows:
        for place, field in enumerate(fields):
            if field.startswith(UNUSABLE) and place in used:
                raise ValueError(f"{path}, {field[1:]}")


def _sheets(path: Path) -> dict[str, list[Row]]:
    """The rows of each sheet that has any, less the empty columns on the left."""
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            check_size(path, sum(part.file_size for part in archive.infolist()))
            parts = [name for name in archive.namelist() if name.endswith(".xml")]
            has_formulas = any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in parts)
            stale = any(b'fullCalcOnLoad="1"' in archive.read(name) for name in parts if "workbook" in name)
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):  # of styles, which do not matter
            formulas: dict[str, set[str]] = {}
            for sheet in openpyxl.load_workbook(file, read_only=True).worksheets if has_formulas else []:
                formulas[sheet.title] = {c.coordinate for _, row in _cells(sheet) for c in row if c.data_type == "f"}
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = {sheet.title: _rows(sheet, formulas.get(sheet.title, set()), stale) for sheet in book.worksheets}
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError, TypeError) as error:
        raise ValueError(f"{path} is not a readable xlsx workbook ({error}). Save it again, as xlsx or CSV.") from None
    return {title: rows for title, rows in sheets.items() if rows}


def _cells(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()
    return enumerate(islice(sheet.iter_rows(), MAX_ROWS), 1)


def _rows(sheet: Any, formulas: set[str], stale: bool) -> list[Row]:
    """``stale`` says that a program wrote the formulas. It then stores nothing as their values, or 0."""

    def text(cell: Any) -> str:
        lacking = (cell.value is None and cell.data_type != "str") or (stale and cell.value == 0)
        if cell.data_type == "e":
            cause = f"it holds the error {cell.value}. Correct it, or delete the row."
        elif lacking and getattr(cell, "coordinate", None) in formulas:
            cause = "its formula has no stored value. Open the workbook in a spreadsheet, and save it again."
        else:
            return _as_shown(cell)
        return f"{UNUSABLE}sheet {sheet.title!r}, cell {cell.coordinate}: {cause}"

    found = [(line, fields) for line, cells in _cells(sheet) if (fields := trimmed([text(cell) for cell in cells]))]
    margin = min((next(i for i, field in enumerate(fields) if field) for _, fields in found), default=0)
    return [(line, fields[margin:]) for line, fields in found]


def _as_shown(cell: Any) -> str:
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool) and float(cell.value).is_integer():
        return str(int(cell.value)).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 0)
    return "" if cell.value is None else str(cell.value).removesuffix(" 00:00:00")
