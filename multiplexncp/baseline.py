"""The speed baseline, under the name by which notebooks import it."""

from .studies.baseline import Baseline

__all__ = ["Baseline"]
