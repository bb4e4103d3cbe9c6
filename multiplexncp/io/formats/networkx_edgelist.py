"""What NetworkX's ``write_edgelist`` writes: two nodes and a dict, whose keys play the part of columns."""

import re
from ast import literal_eval

from ..collector import Collector
from ..graph import Link, add_links, find_roles
from ..text.fields import REMARK, is_comment, split
from ..text.file import TextFile

WITH_DICT = re.compile(r"^([^{]+)([ \t,;|])(\{(?:'.*)?\})\s*$")


def recognises(file: TextFile) -> object:
    first = next((line for _, line in file.head if not is_comment(line)), "")
    return WITH_DICT.match(first)


def read(file: TextFile, edges: Collector) -> None:
    links = []
    for number, line in file.lines(REMARK):
        try:
            ends, delimiter, written = WITH_DICT.findall(line)[0]
            source, target = split(ends, delimiter.strip(" ") or None)
            attributes = {**literal_eval(re.sub(r"(?<=: )np\.\w+(?=\()", "", written))}  # np.float64(2.0) is (2.0)
        except Exception:  # literal_eval raises errors of every type
            raise edges.error(
                number, "the row is not two nodes and a dict of plain values. Save nx.to_pandas_edgelist(graph) as CSV."
            ) from None
        links.append(Link(source, target, False, attributes, number))
    add_links(edges, links, find_roles(edges, links))
