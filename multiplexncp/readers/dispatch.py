"""Networks from files. ``read`` tells the format from the content and hands over to its reader."""

from os import PathLike
from pathlib import Path

from ..networks.network import MultilayerNetwork
from . import multinet, pajek, sidefiles, table
from .collector import Collector
from .layout import Columns
from .text import TextFile


def read(
    path: str | PathLike[str],
    directed: bool | None = None,
    *,
    columns: Columns = None,
    nodes: str | PathLike[str] | None = None,
    layers: str | PathLike[str] | None = None,
    encoding: str | None = None,
) -> MultilayerNetwork:
    """Read an edge table (text, gzip or xlsx), or a CoMuNe, muxViz, Infomap, multinet or Pajek file.

    Labels are text. Repeats of an edge add up; an undirected edge listed both ways is one edge, with the
    larger weight. Whatever has to be assumed is said in a warning. ``docs/formats.md`` has the details.

    Parameters
    ----------
    directed
        By default what the file says, and undirected if it does not say.
    columns
        For an edge table. With a header, which column has which role: ``{"source": "caller", ...}``. Without
        one, the roles in order: ``["layer", "source", "target", "weight"]``.
    nodes, layers
        For an edge table, files of ids, labels and attributes. Those beside a ``.edges`` file are found.
    encoding
        For text that is not Unicode or Windows code page 1252.
    """
    if directed not in (None, True, False):
        raise ValueError(f"directed must be True, False or None, not {directed!r}.")
    directed = None if directed is None else bool(directed)
    file = TextFile(Path(path).expanduser(), encoding)
    edges, found = (
        Collector(file.path),
        (sidefiles.beside(file.path, "nodes", "layout"), sidefiles.beside(file.path, "layers")),
    )
    if file.start.startswith(b"PK\x03\x04"):
        table.read_workbook(file.path, edges, columns)
    elif pajek.is_pajek(file) or multinet.is_multinet(file):
        if columns or nodes or layers:
            raise ValueError(f"{path} names its own columns, nodes and layers. Leave those arguments out.")
        return (pajek.read_pajek if pajek.is_pajek(file) else multinet.read_multinet)(file, directed)
    elif sidefiles.is_config(file):
        found = sidefiles.read_config(file, edges)
    else:
        table.read_text(file, edges, columns)
    chosen = (Path(given).expanduser() if given else own for given, own in zip((nodes, layers), found))
    return edges.network(directed, *(sidefiles.read_labels(side, encoding) if side else None for side in chosen))
