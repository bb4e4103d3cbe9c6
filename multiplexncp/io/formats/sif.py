"""Cytoscape's simple interaction format: a source, a kind of interaction, and any number of targets."""

import re

from ..collector import Collector
from ..text.fields import REMARK, rows_of
from ..text.file import TextFile
from ..text.layout import find_header


def recognises(file: TextFile) -> bool:
    return file.name.endswith(".sif") and not find_header(file.readings, {})


def read(file: TextFile, edges: Collector) -> None:
    """Each kind of interaction is a layer. As in Cytoscape, a repeat is ignored, and tabs let names hold spaces."""
    delimiter = "\t" if any("\t" in block for _, block in file.blocks()) else None
    seen: set[object] = set()
    for number, (source, *rest) in rows_of(file.path, file.lines(REMARK), delimiter):
        if not rest:
            edges.nodes.of([source])
            continue
        kind, *targets = rest
        if not targets:
            raise edges.error(number, "the row has 2 fields. Give a source, an interaction and a target.")
        if not seen and re.fullmatch(r"(?i)interaction.?(type)?|type|relation(ship)?", kind):
            edges.note("it is read as an edge.", "If it is a header, delete it.", number)
        if len(targets) > 1 and re.fullmatch(r"-?\d*\.\d+", targets[-1]):
            edges.note("a number is read as a node.", "If it is a weight, give the order with columns=[...].", number)
        for target in filter(None, targets):
            if (row := (source, kind, target, "", "")) not in seen:
                seen.add(row)
                edges.add(number, row)
