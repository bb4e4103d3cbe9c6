"""The edge table that ``mx.write`` makes, and the tables beside it. Their text comes back just as it went in."""

import io
import re
from pathlib import Path

import pandas as pd

from ...networks.network import MARK
from ..collector import Collector
from ..conversions.frames import add_frame
from ..text.file import TextFile, stem

GUARD = "'"  # before text that a spreadsheet would not take as such


def side_paths(path: Path) -> list[Path]:
    return [path.with_name(f"{stem(path)}.{side}.csv") for side in ("nodes", "layers", "state_nodes")]


def recognises(file: TextFile) -> re.Match[str] | None:
    """Our tables end in an empty column that is named after the package. A spreadsheet may change their commas."""
    return re.match(rf'(?:"[^"]*"|[^"\n])*([,;\t])"?{MARK}"?\n', file.opening)


def read(file: TextFile, edges: Collector) -> None:
    edges.trust_labels()
    paths = side_paths(file.path)
    if missing := [path.name for path in paths if not path.is_file()]:
        fact = f"{missing} are not beside it, so attributes and the order of the layers are not read."
        edges.note(fact, "Keep the tables that mx.write made together.")
    else:
        for keys, path in zip((edges.nodes, edges.layers), paths):
            table = _table(TextFile(path), {0: str})
            keys.list_ids(table.iloc[:, 0], table.iloc[:, 1:])
        edges.declare(_table(TextFile(paths[2]), str).to_numpy()[:, :2])
    add_frame(edges, _table(file, str))


def _table(file: TextFile, types: object) -> pd.DataFrame:
    """A table without its guards and its last column. ``types`` names the columns that are text whatever they hold."""
    header = recognises(file)
    if not header:
        raise file.unreadable("a table from mx.write", f"its last column is not {MARK}")
    text = io.StringIO(file.text(newline=""))
    table = pd.read_csv(text, sep=header[1], dtype=types, keep_default_na=False, na_values="")
    table = table.iloc[:, :-1].dropna(how="all")
    return table.map(_unguarded).rename(columns=_unguarded)


def _unguarded(cell: object) -> object:
    return cell.removeprefix(GUARD) if isinstance(cell, str) else cell
