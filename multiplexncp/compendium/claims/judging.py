"""How a claim is written, and how its findings over several runs become a verdict."""

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

RUNS = 5

# The paper speaks in words, so the limits are ours. Each serves its measure in every claim.
ALIKE = 0.5  # the Jaccard index above which two sets count as the same community
CLEARLY = 0.1  # a difference between two Jaccard indices that counts
HALFWAY = 0.5  # a share counts once it is this far along from what a random set has to 1
OFTEN, MOSTLY = 1 / 3, 1 / 2  # shares of cases, for these two words
SLIGHTLY = 1.1  # a ratio of conductances or of distances that is still near to 1
SAME_SHAPE = 1.25  # the typical factor between two profiles that look alike
CORRELATED = 0.9  # a rank correlation that counts as a clear trend


class Untested(Exception):
    """This run lacks what the claim is about. The message says what."""


class Finding(NamedTuple):
    """What one run says about a claim."""

    sentence: str  # with a field for each value
    values: Sequence[Any]
    holds: Any  # whether the claim's main part does,
    fully: Any = True  # and whether its lesser parts do too


@dataclass(frozen=True)
class Claim:
    """A test of one sentence of the paper. A *control* alters a run so that the test must fail."""

    test: Callable[[Any], Finding]
    section: int
    controls: tuple[Callable[[Any], Any], ...]

    @property
    def text(self) -> str:
        parts = re.search("The main part.*", " ".join((self.test.__doc__ or "").split()))
        return f"{_first_paragraph(self.test)} (Section {self.section}.{' ' + parts[0] if parts else ''})"

    @property
    def control(self) -> str:
        return "; ".join(_first_paragraph(each).rstrip(".").lower() for each in self.controls)

    def judge(self, runs: Sequence[Any]) -> tuple[str, str]:
        """What was measured, with its range over the runs, and the verdict."""
        try:
            findings = [self.test(run) for run in runs]
        except Untested as lack:
            return f"This run has no {lack}.", "not tested"
        measured = findings[0].sentence.format(*map(_Spread, zip(*(each.values for each in findings))))
        held = sum(bool(each.holds) for each in findings)
        if 0 < held < len(runs):
            return f"{measured} It holds in {held} of {len(runs)} runs.", "runs disagree"
        if not held:
            return measured, "not reproduced"
        return measured, "reproduced" if all(each.fully for each in findings) else "in part"


def claim(section: int, *controls: Callable[[Any], Any]) -> Callable[[Callable[[Any], Finding]], Claim]:
    """Make a claim of a test, whose docstring begins with what the paper says in that section.

    If the claim has lesser parts, the docstring ends by saying which is "The main part".
    """
    return lambda test: Claim(test, section, controls)


def _first_paragraph(function: Callable[..., Any]) -> str:
    return (inspect.getdoc(function) or "").split("\n\n")[0].replace("\n", " ")


class _Spread:
    """Prints one value from each run as their median and, if they differ, their range."""

    def __init__(self, values: Sequence[Any]) -> None:
        self.values = values

    def __format__(self, form: str) -> str:
        if isinstance(self.values[0], str):
            return " or ".join(dict.fromkeys(self.values))
        low, middle, high = (format(value, "z" + form) for value in np.quantile(self.values, [0, 0.5, 1]))
        return middle if low == high else f"{middle} ({low} to {high})"
