"""Networks to files that other tools open, and that ``read`` gives back whole."""

from os import PathLike
from pathlib import Path
from typing import Any

from ...networks.network import MultilayerNetwork
from ...support import checks
from .csv import write_csv
from .gexf import GEXF
from .graphml import GRAPHML
from .tables import describe

WRITERS = {".graphml": GRAPHML.write, ".gexf": GEXF.write, ".csv": write_csv}


def write(net: MultilayerNetwork, path: str | PathLike[str], groups: Any = None) -> None:
    """Write a network for Gephi, Cytoscape, igraph, NetworkX or a spreadsheet.

    In ``.graphml`` and ``.gexf`` a vertex is a state node, with its ``node``, ``layer`` and ``label`` and its node's
    attributes. A ``.csv`` is a table of edges, with tables of nodes, layers and state nodes beside it. A file appears
    only once it is complete. ``docs/formats.md`` has the details.

    Parameters
    ----------
    path
        Its suffix gives the format.
    groups
        A cover of the network, from ``mx.cover``. Each state node then has ``community``, its number in
        ``partition()``, and ``communities``, a text that lists all of its groups.
    """
    checks.refuse_igraph(net)
    if not isinstance(net, MultilayerNetwork):
        raise ValueError(f"net must be a network, as from mx.read, not {type(net).__name__}. The path comes second.")
    target = Path(path).expanduser()
    writer = WRITERS.get(target.suffix.lower())
    if writer is None:
        raise ValueError(
            f"The suffix of {target} names no format that can be written. Use one of {', '.join(WRITERS)}."
        )
    if not target.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {target.parent} to write {target.name} in. Make it first.")
    if target.is_dir():
        raise IsADirectoryError(f"{target} is a folder. Choose another name.")
    writer(describe(net, groups), target)
