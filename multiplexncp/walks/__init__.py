"""The paper's random walks (its section 1), and their volumes.

Each walk fills in one ``WalkArrays``, which is all that the kernels see of it.
"""

from collections.abc import Callable

from .classical import classical_walk
from .relaxed import relaxed_walk
from .walk import Walk

# The walks that one number defines, by name: the parameter grids and the explorer offer these.
WALKS: dict[str, Callable[..., Walk]] = {"classical": classical_walk, "relaxed": relaxed_walk}
