"""How a claim is written, and how its findings over several runs become a verdict."""

import inspect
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
LEVEL = 1.01  # a ratio of conductances that a figure could not show
HIGH = 0.25  # a conductance that marks no clear community: half of what a random half of a network has
RECOVERED = 0.9  # the Jaccard index of a seed that does "remarkably well"
SOME = 0.01  # the least share of cases for this word
SIGNIFICANT = 0.01  # the level of a permutation test
SHUFFLES = 2000  # enough to tell that level
CORRELATED = 0.9  # a rank correlation that counts as a clear trend

OURS = "Our stricter test: "
Control = Callable[[Any], Any]


class Untested(Exception):
    """This run lacks what the claim is about. The message says what."""


class Finding(NamedTuple):
    """What one run says about a claim."""

    sentence: str  # with a field for each value
    values: Sequence[Any]
    holds: Any  # whether the claim's main part does,
    fully: Any = True  # whether the rest of what the paper says does too,
    stricter: Any = None  # and whether it passes a test of ours, which asks for more and has no part in the verdict


class Verdict(NamedTuple):
    """What several runs say about a claim."""

    measured: str
    verdict: str
    stricter: str = ""


@dataclass(frozen=True)
class Claim:
    """A test of one statement of the paper. A *control* alters a run so that the test must fail."""

    test: Callable[[Any], Finding]
    where: str
    controls: tuple[Control, ...]
    stricter_control: Control | None = None  # one that only our stricter test must fail on

    @property
    def text(self) -> str:
        return _paragraphs(self.test)[0]

    @property
    def method(self) -> str:
        return " ".join(each for each in _paragraphs(self.test)[1:] if not each.startswith(OURS))

    @property
    def stricter(self) -> str:
        return " ".join(each.removeprefix(OURS) for each in _paragraphs(self.test) if each.startswith(OURS))

    def judge(self, runs: Sequence[Any]) -> Verdict:
        """What was measured, with its range over the runs, and the verdict."""
        try:
            findings = [self.test(run) for run in runs]
        except Untested as lack:
            return Verdict(f"This run has no {lack}.", "not tested")
        measured = findings[0].sentence.format(*map(_Spread, zip(*(each.values for each in findings))))
        stricter = ""
        if findings[0].stricter is not None:
            stricter = "passes" if all(each.holds and each.stricter for each in findings) else "fails"
        held = sum(bool(each.holds) for each in findings)
        if 0 < held < len(runs):
            return Verdict(f"{measured} It holds in {held} of {len(runs)} runs.", "runs disagree", stricter)
        if not held:
            return Verdict(measured, "not reproduced", stricter)
        return Verdict(measured, "reproduced" if all(each.fully for each in findings) else "in part", stricter)


def claim(
    where: str, *controls: Control, stricter_control: Control | None = None
) -> Callable[[Callable[[Any], Finding]], Claim]:
    """Make a claim of a test. The docstring begins with what the paper says there, its own words in quotation marks.

    Further paragraphs say how we test that, and what "Our stricter test: " asks.
    """
    return lambda test: Claim(test, where, controls, stricter_control)


def _paragraphs(function: Callable[..., Any]) -> list[str]:
    return [each.replace("\n", " ") for each in (inspect.getdoc(function) or "").split("\n\n")]


class _Spread:
    """Prints one value from each run as their median and, if they differ, their range."""

    def __init__(self, values: Sequence[Any]) -> None:
        self.values = values

    def __format__(self, form: str) -> str:
        if isinstance(self.values[0], str):
            return " or ".join(dict.fromkeys(self.values))
        low, middle, high = (format(value, "z" + form) for value in np.quantile(self.values, [0, 0.5, 1]))
        return middle if low == high else f"{middle} ({low} to {high})"
