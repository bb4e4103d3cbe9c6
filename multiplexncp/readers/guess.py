"""What the columns of a table without a header hold, going by their values."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ..support import checks
from .text import to_number

COMUNE = ["layer", "source", "target", "weight"]
EXTENDED = ["source", "layer", "target", "target_layer", "weight"]


class _Column:
    def __init__(self, values: Sequence[str]) -> None:
        self.values, self.distinct = values, set(values)
        parsed = [to_number(value) for value in values]
        self.numbers = [number for number in parsed if number is not None]
        self.numeric = len(self.numbers) > 0.9 * len(values)
        self.fractions = self.numeric and any(re.search(r"[.,]|e-", value) for value in self.distinct)
        self.dated = all(re.match(r"\d{4}-\d\d|\d\d?[./]\d\d?[./]\d\d|\d\d?:\d\d", value) for value in self.distinct)
        self.epoch = self.numeric and all(3e8 < n < 3e9 or 3e11 < n < 3e12 for n in self.numbers)  # Unix time
        self.rising = self.numeric and self.numbers == sorted(self.numbers)

    def overlap(self, other: "_Column") -> float:
        return len(self.distinct & other.distinct) / len(self.distinct | other.distinct)

    def distinct_pairs(self, other: "_Column") -> float:
        return len(set(zip(self.values, other.values))) / len(self.values)


def guess_order(path: Path, rows: list[list[str]], one_layer: bool) -> list[str]:
    """The roles of bare columns. Unless the file's name or shape settles them, say what was assumed."""
    widths = Counter(map(len, rows))
    width = widths.most_common(1)[0][0]
    if (width == 3 and widths[4]) or (width == 4 and widths[5] and _alike(rows, 1, 3)):
        width += 1  # some weights are missing
    named_edges = bool(re.search(r"\.edges(\.gz)?$", path.name, re.IGNORECASE))
    order, sure = _reading(rows, width, named_edges, one_layer) if 2 <= width <= 5 else ([], False)
    if not order:
        raise ValueError(
            f"{path} has no header, and its rows of {width} field(s), such as {rows[0][:8]}, do not look like edges "
            "in any usual order. Give it a header such as source,target,layer,weight, or pass the order with "
            "columns=[...]."
        )
    if not sure:
        timed = " Each time is a layer; put 'skip' for 'time' to add them all up." if "time" in order else ""
        checks.warn(
            f"{path} has no header. Its columns were assumed to be {order[:width]}; "
            f"pass columns=[...] to confirm or correct that.{timed}"
        )
    return order


def _reading(rows: list[list[str]], width: int, named_edges: bool, one_layer: bool) -> tuple[list[str], bool]:
    """The likeliest roles (none, if no reading is plausible), and whether they are beyond doubt."""
    if width == 2:
        return ["source", "target", "weight"], one_layer
    columns = [_Column(values) for values in zip(*(fields for fields in rows if len(fields) > 2))]
    first, _, third, *later = columns + [
        _Column([f[i] for f in rows if len(f) > i]) for i in range(len(columns), width)
    ]
    as_comune = named_edges and width == 4 and all(column.numeric for column in (*columns[:3], *later))
    if width > 3 and _is_time(first, columns[1:3]) and not later[0].numeric:
        return ["time", "source", "target", "skip", "skip"][:width], False  # SocioPatterns adds the two classes
    if width == 5 or (width == 4 and len(rows) > (9 if as_comune else 2) and _alike(rows, 1, 3)):
        layer_first = _alike(rows, 0, 2) and not _alike(rows, 1, 3)
        order = ["layer", "source", "target_layer", "target", "weight"] if layer_first else EXTENDED
        return order, named_edges and width == 5 and _alike(rows, 1, 3)
    if (
        later
        and third.numeric
        and (later[0].epoch or not later[0].numbers or (third.fractions and not first.fractions))
    ):
        return ["source", "target", "weight", "time" if later[0].epoch or later[0].dated else "layer"], False

    scores = {odd: _score(columns[:3], odd) for odd in (2, 0, 1)}
    scores[0] += 2 * as_comune + 0.2 * named_edges
    scores[2] += 2 * (one_layer and width == 3 and third.numeric)
    odd = max(scores, key=scores.__getitem__)
    if as_comune and (odd == 0 or len(rows) < 10):
        return COMUNE, True
    if scores[odd] < -1:
        return [], False
    order = ["source", "target", "weight"]
    if odd == 2 and width == 3 and _is_weight(third, columns[:2], one_layer):
        return order, False
    order.insert(odd, "time" if _is_time(columns[odd], [columns[i] for i in range(3) if i != odd]) else "layer")
    return order, False


def _score(columns: list[_Column], odd: int) -> float:
    """The evidence that, of three columns, this is the one that does not hold nodes. Below -1 it is implausible."""
    other, (a, b) = columns[odd], (column for i, column in enumerate(columns) if i != odd)
    n, fewest = len(other.values), min(len(a.distinct), len(b.distinct))
    timed, loops = _is_time(other, [a, b]), sum(map(str.__eq__, a.values, b.values)) / n
    rare = len(other.distinct) > 0.9 * n > 8 and not timed and not (odd == 2 and other.numeric)
    counted = odd == 0 and other.rising and other.numbers[0] == 1
    evidence = [
        [0.0, -0.8 if other.numeric else 0.0, 0.3][odd],  # how usual the order is
        2 * a.overlap(b),  # the same nodes stand at both ends,
        a.distinct_pairs(b),  # a pair of them seldom repeats,
        -3 * loops,  # and an edge seldom joins a node to itself
        max(1 - len(other.distinct) / fewest, 0),  # layers are fewer than nodes,
        counted * (1.0 if len(other.distinct) <= min(n / 2, 3) else 0.5),  # and when first are counted from 1
        -1.0 * (odd < 2 and not timed and n > 9 and columns[0].distinct_pairs(columns[1]) == 1),
        1.0 * timed,
        -1.5 * (a.numeric != b.numeric),
        -1.5 * (fewest == 1 and n > 2),
        -5.0 * ((a.fractions or b.fractions or a.dated or b.dated) and a.overlap(b) < 0.2),
        -2.0 * (a.fractions != b.fractions),
        -3.0 * rare,  # a layer for each edge
    ]
    return sum(evidence)


def _is_time(column: _Column, ends: list[_Column]) -> bool:
    """Whether a column holds dates, or numbers that run on through a wider span than the nodes' ids."""
    if column.dated or (column.epoch and not any(end.epoch for end in ends)):
        return True
    if not column.rising or len(column.distinct) < 2:
        return False
    nodes, ticks = ends[0].distinct | ends[1].distinct, all(number % 5 == 0 for number in column.numbers)
    apart = len(column.distinct) > len(column.values) / 3 and not column.distinct & nodes
    repeats = ends[0].distinct_pairs(ends[1]) < 0.9 and len(column.distinct) > len(nodes)
    return (ticks and not all(node.endswith(("0", "5")) for node in ends[0].distinct)) or (
        (apart or repeats) and ends[0].overlap(ends[1]) > 0.3
    )


def _is_weight(column: _Column, ends: list[_Column], one_layer: bool) -> bool:
    """Whether a third column of numbers holds weights. Layers repeat pairs, stand in runs, or are signs or years."""
    if not column.numeric or column.epoch or column.fractions or one_layer:
        return column.numeric and not column.epoch
    n, kinds = len(column.values), len(column.distinct)
    pairs = list(zip(ends[0].values, ends[1].values))
    again = len(set(zip(pairs, column.values))) - len(set(pairs))
    repeats = again > (0 if kinds < 5 else n / 20)  # a list of weighted edges may hold a stray repeat
    counted = column.rising and kinds < n and column.numbers[-1] - column.numbers[0] == kinds - 1
    named = (min(column.numbers) < 0 and kinds < 4) or all(1900 <= year < 2100 for year in column.numbers)
    # Among many nodes a pair would not repeat anyway. There, a few values in equal use are layers.
    times, sparse = Counter(column.values).values(), n * n < 8 * len(ends[0].distinct) * len(ends[1].distinct)
    even = sparse and n > 50 and kinds < 5 and min(times) > max(times) / 2
    return kinds == 1 or not (named or counted or even or (repeats and kinds <= max(n / 2, 3)))


def _alike(rows: list[list[str]], a: int, b: int) -> bool:
    """Whether two columns mostly agree, as the layers at the two ends of an edge do."""
    return sum(len(fields) > b and fields[a] == fields[b] for fields in rows) > 0.6 * len(rows)
