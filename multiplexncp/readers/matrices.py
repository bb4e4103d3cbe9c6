"""Adjacency matrices: from their entries to edges, and from rows of text or cells to their entries."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..support import checks
from ..support.display import first_few
from .collector import MISSING, Collector
from .columns import match_columns
from .text import COMMENT, Row, bad_row, tidy, to_number

TRUTHS = dict.fromkeys(["TRUE", "True", "true"], "1") | dict.fromkeys(["FALSE", "False", "false"], "0")


class Grid(NamedTuple):
    """How a matrix is laid out among rows."""

    delimiter: str | None
    skip: int  # the number of the last line before the entries
    labels: list[str]  # of the columns
    row_labels: bool  # whether each row begins with its own
    from_r: bool = False  # whether the labels have lost the X that R puts before a number


def add_matrix(edges: Collector, matrix: Any, rows: np.ndarray, columns: np.ndarray, layer: str) -> None:
    """Add the entries of a matrix whose rows and columns have these keys. Unless told, symmetry gives the direction."""
    if matrix.dtype.kind == "c":
        raise ValueError(f"{edges.path}: layer {layer!r} has complex entries. Weights must be real numbers.")
    entries = sparse.coo_array(matrix, dtype=float)
    source, target, arcs = rows[entries.row], columns[entries.col], False
    if edges.directed is None and np.isfinite(entries.data).all() and np.isin(rows, columns).any():
        distinct, places = np.unique([source, target], return_inverse=True)
        square = sparse.csr_array((entries.data, tuple(places.reshape(2, -1))), shape=(max(len(distinct), 1),) * 2)
        if abs(square - square.T).max() > 1e-9 * square.max():
            triangular = (entries.row <= entries.col).all() or (entries.row >= entries.col).all()
            arcs = not (triangular and np.array_equal(rows, columns))
            reading = "directed, from row to column" if arcs else "one half of an undirected network"
            edges.warn_once(
                "symmetry",
                f"{edges.path}: a matrix is not symmetric, and was read as {reading}. "
                "Pass directed= to confirm or correct that."
                + " Where edges run from column to row, as in LocalCommunities, use net.reverse()."
                * arcs,
            )
    edges.add_many(source, edges.layers[layer], target, edges.layers[layer], entries.data, arcs)


def find_grid(readings: dict[str | None, list[Row]]) -> Grid | None:
    """The layout of a matrix, if the first rows (as split by each possible delimiter) are one's."""
    for delimiter, found in readings.items():
        rows = [row for row in found if not row[1][0].startswith(COMMENT)]
        for k in range(min(len(rows) - 1, 6)):  # a title may stand above it
            if grid := _labelled(delimiter, rows[k], [fields for _, fields in rows[k + 1 :]]):
                return grid
            if len(rows[k][1]) > 1 and len(rows[k][1]) == len(rows[k + 1][1]):
                break
        if rows and (grid := _without_row_labels(delimiter, rows)):
            return grid
    return None


def _labelled(delimiter: str | None, header: Row, below: list[list[str]]) -> Grid | None:
    line, names = header
    width, firsts = max(map(len, below)), {tidy(fields[0]) for fields in below}
    cornered = width <= len(names)
    labels = names[1:] if cornered else names
    if len(labels) < 2 or not 1 < width <= len(labels) + 1 or len(firsts) <= len(below) / 2 or not _numeric(below, 1):
        return None
    if _entry(names[0]) is not None and len(labels) < 5:  # a few edges between numbered nodes look the same
        return None
    bare = [re.sub(r"^X(?=\d)", "", label) for label in labels]
    if firsts <= set(bare) and not firsts <= set(labels) and len(below) >= min(len(labels), 900):
        return Grid(delimiter, line, bare, True, from_r=True)
    shared = len(firsts & set(map(tidy, labels)))
    if shared == len(firsts) and len(below) >= min(len(labels), 900) or shared > max(len(firsts) / 2, 4):
        return Grid(delimiter, line, labels, True)
    counted = [fields[0] for fields in below] in ([str(i + start) for i in range(len(below))] for start in (0, 1))
    table = {"source", "target"} <= match_columns(labels).keys() or (counted and not shared and len(labels) < 6)
    return Grid(delimiter, line, labels, True) if not names[0] and all(labels) and not table else None


def _without_row_labels(delimiter: str | None, rows: list[Row]) -> Grid | None:
    line, first = rows[0]
    headed = any(_entry(name) is None for name in first) or len(rows) == len(first) + 1 > 6
    body, n = [fields for _, fields in rows[headed:]], len(first)
    square = n > 2 and (len(body) == n or 900 < len(body) < n) and all(len(fields) == n for fields in body)
    if not square or not _numeric(body, 0) or {"source", "target"} <= match_columns(first).keys():
        return None
    if n < 6 and any(_entry(fields[i]) != 0 for i, fields in enumerate(body)):
        return None
    return Grid(delimiter, line - (not headed), first if headed else [str(i + 1) for i in range(n)], False)


def _entry(cell: str) -> float | None:
    return to_number(TRUTHS.get(cell, cell))


def _numeric(rows: list[list[str]], start: int) -> bool:
    """Whether the cells are numbers, but for a few mistakes that ``add_grid`` will name."""
    cells = [cell for fields in rows[:30] for cell in fields[start : start + 30] if cell not in ("-", *MISSING)]
    return sum(_entry(cell) is not None for cell in cells) >= 0.6 * len(cells)


def add_grid(found: Iterable[Row], grid: Grid, edges: Collector, layer: str) -> None:
    """Add a matrix from its rows, matching rows with columns by label."""
    labels, path = [tidy(label) for label in grid.labels], edges.path
    if not all(labels) or len(set(labels)) < len(labels):
        raise bad_row(path, grid.skip, "a column's label is missing or repeated. Give each its own.")
    names: dict[str, int] = {}
    entries: list[tuple[int, int, float]] = []
    for line, fields in found:
        if line <= grid.skip or fields[0].startswith(COMMENT) and fields[0] not in labels:
            continue
        name, *cells = fields if grid.row_labels else ["".join(labels[len(names) : len(names) + 1]), *fields]
        if not name or tidy(name) in names:
            raise bad_row(path, line, f"the row's label {name!r} is missing or repeated. Give each row its own.")
        if len(cells) > len(labels) or (len(cells) < len(labels) and grid.delimiter is None):
            raise bad_row(path, line, f"the row has {len(cells)} entries, not {len(labels)}. Give one for each column.")
        row = names[tidy(name)] = len(names)
        for column, cell in enumerate(cells + [""] * (len(labels) - len(cells))):
            if cell == "0" or (labels[column] == name and cell in ("-", *MISSING)):
                continue
            place = f"line {line}, column {labels[column]!r}"
            if cell in MISSING:
                edges.warn_once("blank", f"{path}, {place}: a cell has no value, and is no edge. Write 0 to confirm.")
            elif weight := edges.weight(place, TRUTHS.get(cell, cell)):
                entries.append((row, column, weight))
    if not grid.row_labels:
        checks.warn(f"{path} was read as an adjacency matrix. If it lists edges, pass columns=[...].")
    if grid.from_r:
        checks.warn(
            f"{path} was read as an adjacency matrix, less the X that R puts before numbers in a header. "
            "Delete each X to confirm; if the columns are not the rows' nodes, rename them."
        )
    warn_of_unmatched(list(names), labels, str(path))
    row_of, column_of, weights = np.array(entries, float).reshape(-1, 3).T
    matrix = sparse.coo_array((weights, (row_of.astype(int), column_of.astype(int))), shape=(len(names), len(labels)))
    add_matrix(edges, matrix, edges.nodes.of(list(names)), edges.nodes.of(labels), layer)


def warn_of_unmatched(rows: list[Any], columns: list[Any], origin: str) -> None:
    """Warn of labels that a matrix has on one side only, and of margins."""
    on_both = set(rows) & set(columns)
    if margin := [label for label in rows[-1:] if label in on_both & {"Total", "Grand Total", "Sum", "All"}]:
        checks.warn(f"{origin}: {margin[0]!r} is read as a node. If its row and column hold sums, delete them.")
    if lone := [repr(label) for label in rows + columns if label not in on_both]:
        checks.warn(
            f"{origin}: the labels {first_few(lone)} are those of a row or a column, but not both. Each is read as "
            "a node of its own. If rows and columns are the same nodes, spell them alike."
        )
