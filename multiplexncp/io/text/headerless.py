"""What the columns of a table without a header hold, going by their values."""

import re
from collections import Counter

from ..collector import Collector
from .fields import DATE, Table, is_unix_time, to_number

COMUNE = ["layer", "source", "target", "weight"]
EXTENDED = ["source", "layer", "target", "target_layer", "weight"]


class _Column:
    def __init__(self, values: list[str]) -> None:
        self.values = values
        self.distinct = set(values)
        self.numbers = [number for number in map(to_number, values) if number is not None]
        self.numeric = len(self.numbers) > 0.9 * len(values)
        self.fractions = self.numeric and any(re.search(r"[.,]|e-", value) for value in self.distinct)
        self.dated = all(re.match(DATE, value) for value in self.distinct)
        self.epoch = self.numeric and all(map(is_unix_time, self.numbers))
        self.rising = self.numeric and self.numbers == sorted(self.numbers)

    def overlap(self, other: "_Column") -> float:
        return len(self.distinct & other.distinct) / len(self.distinct | other.distinct)

    def distinct_pairs(self, other: "_Column") -> float:
        return len(set(zip(self.values, other.values))) / len(self.values)


def guess_order(edges: Collector, rows: Table) -> list[str]:
    """The roles of bare columns. Unless the file's name or shape settles them, say what was assumed."""
    widths = Counter(map(len, rows))
    width = widths.most_common(1)[0][0]
    if (width == 3 and widths[4]) or (width == 4 and widths[5] and _alike(rows, 1, 3)):
        width += 1  # some weights are missing
    named_edges = edges.path.name.lower().endswith((".edges", ".edges.gz"))
    weighted = edges.one_layer or edges.negative == "drop"  # a third column of numbers then holds weights
    order, sure = _reading(rows, width, named_edges, weighted) if 2 <= width <= 5 else ([], False)
    if not order:
        raise ValueError(
            f"{edges.path} has no header, and its rows of {width} field(s), such as {rows[0][:8]}, do not look like "
            "edges in any usual order. Add a header such as source,target,layer, or pass the order with columns=[...]."
        )
    if not sure:
        cure = "Pass columns=[...] to confirm or correct that."
        if "time" in order and not edges.window:
            cure += " Each time is a layer; pass window= to gather them, or put 'skip' for 'time' to add all up."
        edges.note(f"it has no header. Its columns were assumed to be {order[:width]}.", cure)
    return order


def _reading(rows: Table, width: int, named_edges: bool, weighted: bool) -> tuple[list[str], bool]:
    """The likeliest roles (none, if no reading is plausible), and whether they are beyond doubt."""
    if width == 2:
        return ["source", "target", "weight"], weighted
    columns = [_Column([fields[i] for fields in rows if len(fields) > max(i, 2)]) for i in range(width)]
    first, second, third, *later = columns
    as_comune = named_edges and width == 4 and all(column.numeric for column in columns)
    if width > 3 and _is_time(first, second, third) and not later[0].numeric:
        return ["time", "source", "target", "skip", "skip"][:width], False  # SocioPatterns adds the two classes
    if width == 5 or (width == 4 and len(rows) > (9 if as_comune else 2) and _alike(rows, 1, 3)):
        layer_first = _alike(rows, 0, 2) and not _alike(rows, 1, 3)
        order = ["layer", "source", "target_layer", "target", "weight"] if layer_first else EXTENDED
        return order, named_edges and width == 5 and _alike(rows, 1, 3)
    for last in later:
        if third.numeric and (last.epoch or not last.numbers or (third.fractions and not first.fractions)):
            return ["source", "target", "weight", "time" if last.epoch or last.dated else "layer"], False

    # Of the first three columns, one is the odd one out, and the other two hold nodes.
    readings = {2: (third, first, second), 0: (first, second, third), 1: (second, first, third)}
    scores = {odd: _score(odd, *readings[odd]) for odd in readings}
    scores[0] += 2 * as_comune + 0.2 * named_edges
    scores[2] += 2 * (weighted and width == 3 and third.numeric)
    odd = max(scores, key=scores.__getitem__)
    if as_comune and (odd == 0 or len(rows) < 10):
        return COMUNE, True
    if scores[odd] < -1:
        return [], False
    order = ["source", "target", "weight"]
    if odd == 2 and width == 3 and _is_weight(third, first, second, weighted):
        return order, False
    order.insert(odd, "time" if _is_time(*readings[odd]) else "layer")
    return order, False


def _score(odd: int, other: _Column, a: _Column, b: _Column) -> float:
    """The evidence that ``a`` and ``b`` hold nodes, and not the column at ``odd``. Below -1 it is implausible."""
    n = len(other.values)
    fewest = min(len(a.distinct), len(b.distinct))
    timed = _is_time(other, a, b)
    loops = sum(map(str.__eq__, a.values, b.values)) / n
    rare = len(other.distinct) > 0.9 * n > 8 and not timed and not (odd == 2 and other.numeric)
    counted = odd == 0 and other.rising and other.numbers[0] == 1
    evidence = [
        [0.0, -0.8 if other.numeric else 0.0, 0.3][odd],  # how usual the order is
        2 * a.overlap(b),  # the same nodes stand at both ends,
        a.distinct_pairs(b),  # a pair of them seldom repeats,
        -3 * loops,  # and an edge seldom joins a node to itself
        max(1 - len(other.distinct) / fewest, 0),  # layers are fewer than nodes,
        counted * (1.0 if len(other.distinct) <= min(n / 2, 3) else 0.5),  # and when first are counted from 1
        -1.0 * (odd < 2 and not timed and n > 9 and other.distinct_pairs(a) == 1),
        1.0 * timed,
        -1.5 * (a.numeric != b.numeric),
        -1.5 * (fewest == 1 and n > 2),
        -5.0 * ((a.fractions or b.fractions or a.dated or b.dated) and a.overlap(b) < 0.2),
        -2.0 * (a.fractions != b.fractions),
        -3.0 * rare,  # a layer for each edge
    ]
    return sum(evidence)


def _is_time(column: _Column, a: _Column, b: _Column) -> bool:
    """Whether a column holds dates, or numbers that run on through a wider span than the nodes' ids."""
    if column.dated or (column.epoch and not a.epoch and not b.epoch):
        return True
    if not column.rising or len(column.distinct) < 2:
        return False
    nodes = a.distinct | b.distinct
    round_numbers = all(number % 5 == 0 for number in column.numbers)
    apart = len(column.distinct) > len(column.values) / 3 and not column.distinct & nodes
    repeats = a.distinct_pairs(b) < 0.9 and len(column.distinct) > len(nodes)
    ticks = round_numbers and not all(node.endswith(("0", "5")) for node in a.distinct)
    return ticks or ((apart or repeats) and a.overlap(b) > 0.3)


def _is_weight(column: _Column, a: _Column, b: _Column, weighted: bool) -> bool:
    """Whether a third column of numbers holds weights. Layers repeat pairs, stand in runs, or are signs or years."""
    if not column.numeric or column.epoch or column.fractions or weighted:
        return column.numeric and not column.epoch
    n = len(column.values)
    kinds = len(column.distinct)
    pairs = list(zip(a.values, b.values))
    again = len(set(zip(pairs, column.values))) - len(set(pairs))
    repeats = again > (0 if kinds < 5 else n / 20)  # a list of weighted edges may hold a stray repeat
    counted = column.rising and kinds < n and column.numbers[-1] - column.numbers[0] == kinds - 1
    named = (min(column.numbers) < 0 and kinds < 4) or all(1900 <= year < 2100 for year in column.numbers)
    # Among many nodes a pair would not repeat anyway. There, a few values in equal use are layers.
    times = Counter(column.values).values()
    sparse = n * n < 8 * len(a.distinct) * len(b.distinct)
    even = sparse and n > 50 and kinds < 5 and min(times) > max(times) / 2
    return kinds == 1 or not (named or counted or even or (repeats and kinds <= max(n / 2, 3)))


def _alike(rows: Table, a: int, b: int) -> bool:
    """Whether two columns mostly agree, as the layers at the two ends of an edge do."""
    return sum(len(fields) > b and fields[a] == fields[b] for fields in rows) > 0.6 * len(rows)
