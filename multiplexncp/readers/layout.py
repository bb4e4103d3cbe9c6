"""Works out how an edge table is laid out, from its first rows."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..networks.assembly import EmptyNetwork
from ..support import checks
from .columns import NAMES, find_columns, match_columns, unused_columns
from .guess import COMUNE, guess_order
from .text import COMMENT, Row, split, to_number

Columns = Mapping[str, Any] | Sequence[str] | None


class Layout(NamedTuple):
    delimiter: str | None
    places: dict[str, int]  # of each role
    width: int  # the most fields that a row may have
    skip: int  # the number of the last line before the data
    header: list[str] | None = None
    unused: Sequence[str] = ()  # the names of the other columns


def find_layout(
    path: Path, readings: dict[str | None, list[Row]], columns: Columns, one_layer: bool, later: Iterable[str] = ()
) -> Layout:
    """``readings`` holds the first rows, as split by each possible delimiter, and ``later`` some of the other lines.

    ``one_layer`` says that no column need give the layer.
    """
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
    if columns is not None and len(rows) > start + 1 and find_header({delimiter: rows[start : start + 1]}, None):
        start += 1  # the order that was given overrides the header
    titles, rows = rows[:start], rows[start:]
    if columns is None:
        pairs = one_layer and width == 2 and all(to_number(name) is None for name in rows[-1][1])
        if pairs and _looks_like_names(rows):
            checks.warn(f"{path}: the first row is read as an edge. If it is a header, name its columns in columns=.")
        elif (titles and len(titles[-1][1]) == width and delimiter) or _looks_like_names(rows):
            find_columns((titles[-1] if titles else rows[0])[1])  # asks for the columns by name
        if width == 3 and len({fields[-1] for _, fields in rows}) == 1:  # a first layer may fill all these rows
            rows += _data([(0, fields) for line in later if (fields := split(line, delimiter))])
        order = guess_order(path, [fields for _, fields in rows], one_layer)
    else:
        order = columns.replace(",", " ").split() if isinstance(columns, str) else list(columns)
        for role in order:
            checks.choice("An entry of columns", role, [*NAMES, "time", "skip"])
        if "source" not in order or "target" not in order:
            raise ValueError(f"columns must name the source and the target, as in columns={COMUNE}.")
    if titles:
        checks.warn(f"{path}: what stands before line {rows[0][0]} was taken for a title, and skipped.")
    places = {"layer" if role == "time" else role: i for i, role in enumerate(order) if role != "skip"}
    return Layout(delimiter, places, len(order), rows[0][0] - 1)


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
