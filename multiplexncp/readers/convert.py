"""Networks from what is already in memory: an edge table, matrices or NetworkX graphs."""

from .arrays import from_matrices
from .frames import from_pandas
from .objects import from_networkx

__all__ = ["from_matrices", "from_networkx", "from_pandas"]
