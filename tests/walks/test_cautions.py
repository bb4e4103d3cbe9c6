"""Warnings about traps and about the order of layers."""

import warnings
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from oracle import cases

import multiplexncp as mx
from multiplexncp.walks import cautions


def test_a_sinks_copies_are_named_with_the_cure():
    pairs = "ab ba bc cb ca ac cd de ed ef fe fd df fb az".split()
    net = mx.from_pandas([(a, b, layer) for a, b in pairs for layer in "xy"], directed=True)
    with pytest.warns(UserWarning, match="trapped at 'z'.*sink.*conductance 0.*relaxed_walk"):
        best = mx.ncp(mx.classical_walk(net, 1)).best()
    assert (set(best), best.conductance) == ({("z", "x"), ("z", "y")}, 0)
    with warnings.catch_warnings(action="error"):
        assert mx.ncp(mx.relaxed_walk(net, 0.1)).best().conductance > 0


@settings(max_examples=100)
@given(cases())
def test_traps_against_reachability(case):
    reaches = np.linalg.matrix_power(np.eye(len(case.v)) + (case.P > 0), len(case.v)) > 0
    closed = [row for u, row in enumerate(reaches) if reaches[row, u].all() and case.P[u].any()]
    traps = [row for row in closed if case.P[~row][:, row].any() and case.fits(np.flatnonzero(row))]
    with warnings.catch_warnings(record=True, action="always") as notes:
        cautions.warn_of_traps(case.walk.arrays)
    assert bool(notes) == bool(traps)


def in_order(layers):
    return mx.classical_walk(mx.from_matrices(dict.fromkeys(layers, 1 - np.eye(2))), 1, coupling="ordinal")


@pytest.mark.parametrize(
    "layers",
    [[1, 2, 10], ["t1", "t2", "t10"], ["2020-12-31", "2021-01-01", "2021-02-01"], ["-1", "0.5", "2"], ["b", "a"]],
)
def test_an_order_that_the_labels_bear_out_passes_in_silence(layers):
    with warnings.catch_warnings(action="error"):
        in_order(layers)


@pytest.mark.parametrize(
    "layers",
    [
        ["2021-03-01", "2021-01-01", "2021-02-01"],
        [date(2021, month, 1) for month in (3, 1, 2)],
        ["t1", "t10", "t2"],
        ["01/03/2021", "02/01/2021", "03/02/2021"],
        ["autumn", "spring", "summer"],
    ],
)
def test_a_doubtful_order_is_shown(layers):
    with pytest.warns(UserWarning, match="in this order: " + ", ".join(map(str, layers))):
        cautions.warn_of_doubtful_order(layers)


def test_ordinal_coupling_asks_about_the_order():
    with pytest.warns(UserWarning, match="Ordinal coupling joins the layers in this order"):
        in_order(["before", "during", "later"])
