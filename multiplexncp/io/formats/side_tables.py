"""Tables that label nodes and layers: those that the caller names, and those beside a file from CoMuNe or muxViz."""

import re
from pathlib import Path

from ..collector import Collector
from ..keys import Keys
from ..text.fields import COMMENT, DELIMITERS, Fields, Line, bad_row, is_number, plain, rows_of, split, typed
from ..text.file import TextFile

Sides = list[Path | None]  # the table of nodes and that of layers

IDS = ["id", "index", "node", "layer", "vertex", "actor"]  # names of the column that edges refer to
OURS = {
    **{name: name for name in [*IDS, "label", "longitude", "latitude"]},
    "nodeid": "id",
    "layerid": "id",
    "name": "label",
    "nodelabel": "label",
    "layerlabel": "label",
    "long": "longitude",
    "lon": "longitude",
    "lng": "longitude",
    "lat": "latitude",
}


def beside(file: TextFile, given: Sides) -> Sides:
    """The given tables, or else for ``X.edges`` or ``X_multiplex.edges`` those called ``X_nodes.txt`` and so on."""
    stem = re.fullmatch(r"((.*?)(_multiplex)?)\.edges", file.name)
    if not stem:
        return given
    present = {each.name.lower().removesuffix(".gz"): each for each in file.path.parent.iterdir()}
    found = []
    for table, kinds in zip(given, (["nodes", "layout"], ["layers"])):
        near = [present.get(f"{start}_{kind}.txt") for start in stem.group(1, 2) for kind in kinds]
        found.append(table or next(filter(None, near), None))
    return found


def attach(edges: Collector, files: Sides, encoding: str | None) -> None:
    """Give the nodes and the layers the labels and attributes in these two files, where there is one."""
    for keys, path in zip((edges.nodes, edges.layers), files):
        if path:
            _read_labels(TextFile(path, encoding), keys)


def _table_lines(file: TextFile) -> list[Line]:
    """The lines from the header on, less comments. The header itself may be one."""
    lines = list(file.lines(COMMENT))
    if not lines:
        raise ValueError(f"{file.path} is empty. Give it a row for each id, or remove it.")
    for k, (_, line) in enumerate(lines[:20]):  # skip any title
        if re.match(r"(?i)\W*((node|layer)\W?_?(id|label)|id)\b", line):
            return lines[k:]
    start, line = lines[0]
    delimiter = _delimiter(line)
    width = len(split(line, delimiter))
    for number, line in reversed(file.head):
        bare = line.lstrip("#%/ \t")
        known = [name in (*IDS, "label") for name in _header(split(bare, delimiter))]
        has_width = len(known) >= width if delimiter else len(known) == width
        if number <= start and any(known) and (has_width or all(known)):
            return lines if number == start else [(number, bare), *lines]
    return lines


def _delimiter(line: str) -> str | None:
    return next((each for each in DELIMITERS if len(split(line, each)) > 1), None)


def _header(fields: Fields) -> Fields:
    """The names of the columns, with ours in place of nodeID, nodeLabel, lat and the like."""
    prefix = r"^(node|layer)(?=[A-Z_]|(?i: ?(id|label|name)|lat|long?)$)[_ ]?(?P<first>.)"
    header = [re.sub(prefix, lambda found: found["first"].lower(), name) for name in fields]
    return [OURS.get(plain(name), name) for name in header]


def _read_labels(file: TextFile, keys: Keys) -> None:
    """A table whose column ``id`` (or else the first) is what edges refer to. A ``label`` column gives names."""
    lines = _table_lines(file)
    delimiter = _delimiter(lines[0][1])
    found = list(rows_of(file.path, lines, delimiter))
    header = ["id", "label"]
    key = 0
    if not is_number(found[0][1][0]):
        _, written = found.pop(0)
        header = _header(written)
        key = header.index("id") if "id" in header and header[0] not in IDS else 0
        labelling = [i for i, name in enumerate(header) if name == "label" and i != key]
        header = [
            "name" if i in labelling[1:] else written[i] if name in IDS else name for i, name in enumerate(header)
        ]
    elif all(re.match(r"-?\d+\.\d+$|[\[(]|array\(", "".join(fields[1:2])) for _, fields in found):
        raise ValueError(f"{file.path} has no header, and its second column holds no labels. Add one, such as id,x,y.")
    for number, fields in found:
        extra = len(fields) - len(header)
        if extra > 0 and "label" in header and delimiter is None:  # the label holds spaces
            start = header.index("label")
            label = slice(start, start + extra + 1)
            fields[label] = [" ".join(fields[label])]
        elif extra > 0:
            raise bad_row(
                file.path,
                number,
                f"the row has {len(fields)} fields, not {len(header)}. Quote any value that holds the separator.",
            )
        fields += [""] * -extra
    columns = {name: [fields[i] for _, fields in found] for i, name in enumerate(header) if i != key and name}
    labels = columns.pop("label", None)
    keys.list_ids(
        [fields[key] for _, fields in found], {name: typed(column) for name, column in columns.items()}, labels
    )
