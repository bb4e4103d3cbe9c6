"""Every claim's controls fail, and findings become verdicts by the stated rules."""

import re

import pytest

from multiplexncp import notebook as nb
from multiplexncp.studies.claims.lazega import minimum_at_19
from multiplexncp.studies.claims.runs import Run, opposite_coupling
from multiplexncp.studies.claims.verdicts import Claim, Finding, Untested
from multiplexncp.studies.parameter_grids import OMEGAS, RS

sample = nb.Sampler(20, 0.998, False, 0, 1, "")


def a_run(name, request):
    if name == "BENCHMARK":
        return nb.stored("recovery")
    if name == "AGGREGATE":
        nets = {each: request.getfixturevalue(each) for each in ("airlines", "lazega")}
        return {
            each: Run(net, sample(net, OMEGAS, RS), sample.one(net.aggregate(), "relaxed", 1))
            for each, net in nets.items()
        }
    net = request.getfixturevalue(name.lower())
    return Run(net, sample(net, OMEGAS, RS, ["state", "physical"]))


@pytest.mark.slow
@pytest.mark.parametrize("name", nb.claims.__all__)
def test_every_control_fails(name, request):
    run, claims = a_run(name, request), getattr(nb.claims, name)
    assert all(claim.controls for claim in claims)
    passing = [
        (claim.text, control.__name__)
        for claim in claims
        for control in claim.controls
        if claim.test(control(run)).holds
    ]
    assert passing == []
    for claim in claims:
        assert re.match(r"(Sec\.|Fig\.|Table) \d", claim.where)
        assert bool(claim.stricter) == (claim.test(run).stricter is not None)  # a test of ours is labelled so
        assert not claim.stricter_control or not claim.test(claim.stricter_control(run)).stricter


def test_the_minimum_at_hartford_depends_on_the_direction_of_the_edges(lazega):
    for net, has_minimum in ((lazega, False), (lazega.reverse(), True)):
        run = Run(net, sample(net, [0.1, 10], [0.01, 1]))
        assert minimum_at_19.test(run).holds == has_minimum
        assert not minimum_at_19.test(opposite_coupling(run)).holds


@pytest.mark.parametrize(
    ("runs", "measured", "verdict"),
    [
        ([3, 3, 3], "It is 3.", "reproduced"),
        ([3, 2, 5], "It is 3 (2 to 5).", "in part"),
        ([1, 0, 1], "It is 1 (0 to 1).", "not reproduced"),
        ([3, 1, 3], "It is 3 (1 to 3). It holds in 2 of 3 runs.", "runs disagree"),
        ([None], "This run has no number.", "not tested"),
    ],
)
def test_verdicts(runs, measured, verdict):
    def test(run):
        if run is None:
            raise Untested("number")
        return Finding("It is {:.0f}.", [run], run > 1, run != 2)

    assert Claim(test, "Sec. 1", ()).judge(runs) == (measured, verdict, "")


@pytest.mark.parametrize(("runs", "stricter"), [([3, 3], "passes"), ([3, 2], "fails")])
def test_our_stricter_test_has_no_part_in_the_verdict(runs, stricter):
    judged = Claim(lambda run: Finding("", [], True, stricter=run > 2), "Sec. 1", ()).judge(runs)
    assert (judged.verdict, judged.stricter) == ("reproduced", stricter)


def test_runs_are_independent_of_each_other_and_of_the_next_rng(aucs):
    runs = [run for rng in (0, 1) for run in nb.Sampler(3, 0.998, False, rng, 1, "").runs(aucs, [1], [])]
    assert len({run.profiles["classical", 1, "state"].to_frame().to_csv() for run in runs}) == 10
