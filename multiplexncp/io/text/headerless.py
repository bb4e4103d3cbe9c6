"""What the columns of a table without a header hold, going by their values."""

import re
from collections import Counter

from ..collector import ROLES, Collector
from .fields import DATE, Table, is_unix_time, to_number

COMUNE = ["layer", "source", "target", "weight"]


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


def guess_order(edges: Collector, rows: Table, width: int) -> list[str]:
    """The roles of bare columns, ``width`` in most rows. Unless the file's name or shape settles them, say so."""
    has_wider = width + 1 in map(len, rows)
    if has_wider and (width == 3 or (width == 4 and _alike(rows, 1, 3))):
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
    is_extended = _alike(rows, 1, 3)
    has_enough = len(rows) > (9 if as_comune else 2)
    if width == 5 or (width == 4 and has_enough and is_extended):
        layer_first = _alike(rows, 0, 2) and not is_extended
        order = ["layer", "source", "target_layer", "target", "weight"] if layer_first else ROLES
        return order, named_edges and width == 5 and is_extended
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
    kinds = len(other.distinct)
    fewest = min(len(a.distinct), len(b.distinct))
    timed = _is_time(other, a, b)
    loops = sum(map(str.__eq__, a.values, b.values)) / n
    is_rare = kinds > 0.9 * n > 8 and not timed
    score = [0, -0.8 * other.numeric, 0.3][odd]  # how usual the order is
    score += 2 * a.overlap(b)  # the same nodes stand at both ends,
    score += a.distinct_pairs(b)  # a pair of them seldom repeats,
    score -= 3 * loops  # and an edge seldom joins a node to itself
    score += max(1 - kinds / fewest, 0)  # layers are fewer than nodes,
    if odd == 0 and other.rising and other.numbers[0] == 1:  # and when first are counted from 1
        score += 1 if kinds <= min(n / 2, 3) else 0.5
    if odd < 2 and not timed and n > 9:
        score -= other.distinct_pairs(a) == 1  # a node has one edge in each layer
    score += timed
    score -= 1.5 * (a.numeric != b.numeric)
    score -= 1.5 * (fewest == 1 and n > 2)
    if a.fractions or b.fractions or a.dated or b.dated:  # these are seldom nodes
        score -= 5 * (a.overlap(b) < 0.2)
    score -= 2 * (a.fractions != b.fractions)
    if odd < 2 or not other.numeric:  # unless it can hold weights,
        score -= 3 * is_rare  # it would give a layer for each edge
    return score


def _is_time(column: _Column, a: _Column, b: _Column) -> bool:
    """Whether a column holds dates, or numbers that run on through a wider span than the nodes' ids."""
    if column.dated or (column.epoch and not a.epoch and not b.epoch):
        return True
    kinds = len(column.distinct)
    if not column.rising or kinds < 2:
        return False
    nodes = a.distinct | b.distinct
    round_numbers = all(number % 5 == 0 for number in column.numbers)
    apart = kinds > len(column.values) / 3 and nodes.isdisjoint(column.distinct)
    repeats = a.distinct_pairs(b) < 0.9 and kinds > len(nodes)
    ticks = round_numbers and not all(node.endswith(("0", "5")) for node in a.distinct)
    return ticks or ((apart or repeats) and a.overlap(b) > 0.3)


def _is_weight(column: _Column, a: _Column, b: _Column, weighted: bool) -> bool:
    """Whether a third column of numbers holds weights. Layers repeat pairs, stand in runs, or are signs or years."""
    if not column.numeric or column.epoch or column.fractions or weighted:
        return column.numeric and not column.epoch
    n = len(column.values)
    kinds = len(column.distinct)
    pairs = set(zip(a.values, b.values))
    again = len(set(zip(a.values, b.values, column.values))) - len(pairs)
    strays = 0 if kinds < 5 else n / 20  # a list of weighted edges may repeat a few pairs
    repeats = again > strays and kinds <= max(n / 2, 3)
    counted = column.rising and kinds < n and column.numbers[-1] - column.numbers[0] == kinds - 1
    signs = min(column.numbers) < 0 and kinds < 4
    years = all(1900 <= year < 2100 for year in column.numbers)
    # Among many nodes a pair would not repeat anyway. There, a few values in equal use are layers.
    times = Counter(column.values).values()
    n_pairs = len(a.distinct) * len(b.distinct)
    sparse = n > 50 and n * n < 8 * n_pairs
    even = kinds < 5 and min(times) > max(times) / 2
    return kinds == 1 or not (signs or years or counted or repeats or (sparse and even))


def _alike(rows: Table, a: int, b: int) -> bool:
    """Whether two columns mostly agree, as the layers at the two ends of an edge do."""
    n_agree = sum(fields[a] == fields[b] for fields in rows if len(fields) > b)
    return n_agree > 0.6 * len(rows)
