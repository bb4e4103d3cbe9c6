"""Networks from files. ``read`` tells the format from the content and hands over to its reader."""

import re
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ..networks.network import MultilayerNetwork
from . import graphs, matlab, multinet, pajek, several, sidefiles, table, workbook
from .collector import Collector
from .layout import Columns
from .text import TextFile

File = str | PathLike[str]
# How the formats begin that would otherwise be mistaken for edge tables.
UNREAD = {
    "UCINET DL": r"(?i)\s*dl\b[\s,]*(n[rcm]?\s*=|n\s+\d|format\b|labels:|data:)",
    "Matrix Market": r"%%MatrixMarket",
    "Octave text": r"# Created by Octave",
    "Graphviz DOT": r"\s*(strict\s+)?(di)?graph\b[^,;\n]*\{",
    "JSON": r'\s*(\[\s*)?\{\s*"',
    "GUESS GDF": r"(?i)\s*nodedef>",
    "Netdraw VNA": r"(?i)\s*\*(node|tie) data",
}


def read(
    path: File | Iterable[File] | Mapping[str, File],
    directed: bool | None = None,
    *,
    columns: Columns = None,
    nodes: File | None = None,
    layers: File | None = None,
    encoding: str | None = None,
    variable: str | None = None,
) -> MultilayerNetwork:
    """Read a network from a file, or from one file for each layer.

    A file may be an edge table or an adjacency matrix (text, gzip or xlsx), or in the format of CoMuNe, muxViz,
    Infomap, multinet, Pajek, GraphML, GEXF, GML, SIF or MATLAB. Labels are text. Repeats of an edge add up; an
    undirected edge listed both ways is one edge, with the larger weight. Whatever has to be assumed is said in a
    warning. ``docs/formats.md`` has the details.

    Parameters
    ----------
    path
        A file. Or, for a layer a file: a folder, a list of files, or a dict of files by layer.
    directed
        By default what the file says, and undirected if it does not say.
    columns
        Which column or edge attribute has which role: ``{"source": "caller", ...}``. For a table without a
        header, the roles in order: ``["layer", "source", "target", "weight"]``.
    nodes, layers
        For a table or a matrix, files of ids, labels and attributes. Those beside a ``.edges`` file are found.
    encoding
        For text that is not Unicode, if the guess at its code page is wrong.
    variable
        For a MATLAB file, the variable that holds the layers.
    """
    if directed not in (None, True, False):
        raise ValueError(f"directed must be True, False or None, not {directed!r}.")
    directed = None if directed is None else bool(directed)
    given: Any = Path(path).expanduser() if isinstance(path, str | PathLike) else path
    if hasattr(given, "read") or hasattr(given, "shape") and given.ndim > 1 or not isinstance(given, Path | Iterable):
        raise ValueError(
            f"path must name files, but is of type {type(path).__name__}. For a data frame, use from_pandas."
        )
    sides = [Path(side).expanduser() if side else None for side in (nodes, layers)]

    def read_layer(file: Path) -> MultilayerNetwork:
        edges = Collector(file, directed, one_layer=True)
        _read_file(TextFile(file, encoding), edges, columns, variable, [None, None])
        return edges.network()

    if isinstance(given, Path) and not given.is_dir():
        edges = Collector(given, directed)
        _read_file(TextFile(given, encoding), edges, columns, variable, sides)
    else:
        files = several.layer_files(given, [side for side in sides if side])
        edges = Collector(given if isinstance(given, Path) else next(iter(files.values())).parent, directed)
        several.read_several(files, read_layer, edges)
        sidefiles.attach(edges, sides, encoding)
    return edges.network()


def _read_file(
    file: TextFile, edges: Collector, columns: Columns, variable: str | None, sides: list[Path | None]
) -> None:
    def named(*roles: str) -> Mapping[str, Any]:
        """The caller's columns, for a format that lists its own nodes and layers and lets only these be chosen."""
        if any(sides) or (columns and not (isinstance(columns, Mapping) and set(columns) <= set(roles))):
            choice = f", or give columns as a dict with keys among {list(roles)}" if roles else ""
            raise ValueError(f"{file.path} names its own columns, nodes and layers. Leave those arguments out{choice}.")
        return columns if isinstance(columns, Mapping) else {}

    if matlab.is_matlab(file):
        named()
        return matlab.read_matlab(file, edges, variable)
    if variable is not None:
        raise ValueError(f"variable is for MATLAB files, and {file.path} is not one. Leave it out.")
    found = [sidefiles.beside(file.path, "nodes", "layout"), sidefiles.beside(file.path, "layers")]
    if file.start.startswith(b"PK\x03\x04"):
        workbook.read_workbook(file.path, edges, columns)
    elif unread := [name for name, start in UNREAD.items() if re.match(start, file.opening())]:
        raise ValueError(
            f"{file.path} is in the format {unread[0]}, which cannot be read. Export it as a CSV edge list, "
            "as a Pajek file, or as a labelled CSV matrix for each layer."
        )
    elif graphs.graph_format(file):
        return graphs.read_graph(file, edges, named("layer", "target_layer", "weight", "direction"))
    elif pajek.is_pajek(file):
        named()
        return pajek.read_pajek(file, edges)
    elif multinet.is_multinet(file):
        return multinet.read_multinet(file, edges, named("weight"))
    elif sidefiles.is_config(file):
        found = sidefiles.read_config(file, edges)
    else:
        table.read_text(file, edges, columns)
    sidefiles.attach(edges, [side or own for side, own in zip(sides, found)], file.encoding)
