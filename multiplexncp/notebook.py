"""What notebooks import as ``nb``: checks on their parameters, their inputs, and a place for their results."""

from .compendium.parameters import (
    available,
    file_options,
    flag,
    names,
    network,
    numbers,
    reweighted,
    seed,
    stored,
    walks,
)
from .compendium.report import Report
from .support.checks import choice, count, number

__all__ = [
    "Report",
    "available",
    "choice",
    "count",
    "file_options",
    "flag",
    "names",
    "network",
    "number",
    "numbers",
    "reweighted",
    "seed",
    "stored",
    "walks",
]
