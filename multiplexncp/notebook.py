"""What notebooks import as ``nb``: checks on their parameters, their inputs, and a place for their results."""

from .compendium.parameters import available, flag, names, network, numbers, stored
from .compendium.report import Report
from .support.checks import choice, count, number

__all__ = ["Report", "available", "choice", "count", "flag", "names", "network", "number", "numbers", "stored"]
