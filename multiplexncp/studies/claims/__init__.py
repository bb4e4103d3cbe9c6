"""The paper's claims, each as a small function with a control. ``verdicts`` has the rules and all the limits."""

from .aggregate import AGGREGATE
from .airlines import AIRLINES
from .benchmark import BENCHMARK
from .lazega import LAZEGA

__all__ = ["AGGREGATE", "AIRLINES", "BENCHMARK", "LAZEGA"]
