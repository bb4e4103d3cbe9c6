"""Works out how an edge table is laid out, from its first rows."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..networks.assembly import EmptyNetwork
from ..support import checks
from .columns import NAMES, find_columns, match_columns, unused_columns
from .text import COMMENT, Row, to_number

Columns = Mapping[str, Any] | Sequence[str] | None
COMUNE = ["layer", "source", "target", "weight"]
EXTENDED = ["source", "layer", "target", "target_layer", "weight"]


class Layout(NamedTuple):
    delimiter: str | None
    places: dict[str, int]  # of each role
    width: int  # the most fields that a row may have
    skip: int  # the number of the last line before the data
    header: list[str] | None = None
    unused: Sequence[str] = ()  # the names of the other columns


def find_layout(path: Path, readings: dict[str | None, list[Row]], columns: Columns, one_layer: bool) -> Layout:
    """``readings`` holds the first rows, as split by each possible delimiter. ``one_layer``: none need be named."""
    if (columns is None or isinstance(columns, Mapping)) and (header := find_header(readings, columns)):
        return _from_header(*header, columns, one_layer)
    delimiter, rows = max(((d, _data(rows)) for d, rows in readings.items()), key=lambda each: _evenness(each[1]))
    if not rows:
        raise EmptyNetwork(f"{path} has no edges, so the network is empty. Check that the export worked.")
    width = Counter(len(fields) for _, fields in rows).most_common(1)[0][0]
    if isinstance(columns, Mapping):
        find_columns(next(fields for _, fields in rows if len(fields) == width), columns)  # says which is missing
    # Words above a table of numbers are a title.
    numeric = [all(to_number(field) is not None for field in fields if field) for _, fields in rows]
    start = (
        numeric.index(True) if sum(numeric) > len(rows) / 2 else [len(f) >= min(width, 3) for _, f in rows].index(True)
    )
    titles, rows = rows[:start], rows[start:]
    if columns is None:
        if (titles and len(titles[-1][1]) == width and delimiter) or _looks_like_names(rows):
            find_columns((titles[-1] if titles else rows[0])[1])  # asks for the columns by name
        order = _guess(path, [fields for _, fields in rows])
    else:
        order = columns.replace(",", " ").split() if isinstance(columns, str) else list(columns)
        for role in order:
            checks.choice("An entry of columns", role, [*NAMES, "skip"])
        if "source" not in order or "target" not in order:
            raise ValueError(f"columns must name the source and the target, as in columns={COMUNE}.")
    if titles:
        checks.warn(f"{path}: what stands before line {rows[0][0]} was taken for a title, and skipped.")
    return Layout(delimiter, {role: i for i, role in enumerate(order) if role != "skip"}, len(order), rows[0][0] - 1)


def find_header(
    readings: dict[str | None, list[Row]], named: Mapping[str, str] | None
) -> tuple[str | None, Row, list[Row]] | None:
    """The delimiter and row that best name the columns, and the rows below. The row may be a comment."""
    best, best_score = None, (0, False)
    for delimiter, rows in readings.items():
        for k, (line, fields) in enumerate(rows[:100]):
            commented = fields[0].startswith(COMMENT)
            if commented and delimiter is None and not fields[0].strip("#%/"):
                fields = fields[1:]
            found = match_columns(fields, named)
            if not {"source", "target"} <= found.keys() or (len(found), not commented) <= best_score:
                continue
            below = _data(rows[k + 1 :])
            # "Flights from Rome to Oslo" is a title, and "i j 1" is an edge.
            prose = (
                (commented or delimiter is None)
                and below
                and len(found) < len(fields)
                and abs(len(below[0][1]) - len(fields)) > (len(found) > 2)
            )
            letters = len(fields[found["source"]]) == 1 and len(found) < 3 and not named
            if not prose and not letters:
                best, best_score = (delimiter, (line, fields), below), (len(found), not commented)
    return best


def _from_header(
    delimiter: str | None, header: Row, below: list[Row], named: Mapping[str, Any] | None, one_layer: bool
) -> Layout:
    line, names = header
    if below and all(len(fields) == len(names) + 1 and fields[0] == str(k) for k, (_, fields) in enumerate(below, 1)):
        names = ["", *names]  # R writes row numbers, and no name above them
    places = find_columns(names, named, [fields for _, fields in below if fields != header[1]], one_layer)
    return Layout(delimiter, places, len(names), line, header[1], unused_columns(names, places))


def _data(rows: list[Row]) -> list[Row]:
    return [row for row in rows if not row[1][0].startswith(COMMENT)]


def _evenness(rows: list[Row]) -> tuple[int, int]:
    """The shares of rows that a delimiter splits, and that it splits into numbers, each to the nearest half."""
    split = [fields for _, fields in rows[:100] if len(fields) > 1]
    numeric = sum(all(" " not in field and to_number(field) is not None for field in fields) for fields in split)
    halves = 2 / max(len(rows[:100]), 1)
    return round(len(split) * halves), round(numeric * halves)


def _looks_like_names(rows: list[Row]) -> bool:
    """Whether the first row is a header of unknown names: words that never recur, unlike labels."""
    first, rest = rows[0][1], [fields for _, fields in rows[1:]]
    if not rest or any(to_number(name) is not None for name in first):
        return False
    over_numbers = any(all(to_number(f[i]) is not None for f in rest if i < len(f)) for i in range(len(first)))
    return over_numbers or not set(first) & {field for fields in rest for field in fields}


def _guess(path: Path, rows: list[list[str]]) -> list[str]:
    """The order of bare columns. Unless the file's name settles it, say what was assumed."""
    widths = Counter(map(len, rows))
    width = widths.most_common(1)[0][0]
    width += (
        width == 3 and widths[4] > 0 or (width == 4 and widths[5] > 0 and _alike(rows, 1, 3))
    )  # some weights missing
    if not 2 <= width <= 5:
        raise ValueError(
            f"{path} has no header, and its rows have {width} field(s), such as {rows[0][:8]}. Give it a header "
            "such as source,target,layer,weight, or pass the order with columns=[...]."
        )
    named_edges = bool(re.search(r"\.edges(\.gz)?$", path.name, re.IGNORECASE))
    numbers = all(to_number(field) is not None for fields in rows for field in fields if field)
    if named_edges and numbers and width == 4 and not (len(rows) > 9 and _alike(rows, 1, 3)):
        return COMUNE
    if width == 5 or (width == 4 and len(rows) > 2 and _alike(rows, 1, 3)):
        layer_first = _alike(rows, 0, 2) and not _alike(rows, 1, 3)
        order = ["layer", "source", "target_layer", "target", "weight"] if layer_first else EXTENDED
        if named_edges and width == 5 and _alike(rows, 1, 3):
            return order
    elif width == 2 or (width == 3 and any("." in f[-1] and to_number(f[-1]) is not None for f in rows)):
        order = ["source", "target", "weight"]
    else:
        first, second, third = ({fields[i] for fields in rows if len(fields) > 2} for i in range(3))
        layer_third = (
            len(third) < len(first)
            if numbers
            else len(third & second) < len(first & second) or (len(third) < len(first) and not third & second)
        )
        order = ["source", "target", "layer", "weight"] if layer_third and not (named_edges and numbers) else COMUNE
    checks.warn(
        f"{path} has no header. Its columns were assumed to be {order[:width]}; "
        "pass columns=[...] to confirm or correct that."
    )
    return order


def _alike(rows: list[list[str]], a: int, b: int) -> bool:
    """Whether two columns mostly agree, as the layers at the two ends of an edge do."""
    return sum(len(fields) > b and fields[a] == fields[b] for fields in rows) > 0.6 * len(rows)
