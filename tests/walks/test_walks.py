import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from oracle import cases

import multiplexncp as mx


@settings(max_examples=200)
@given(cases())
def test_walks_match_their_definitions(case):
    assert case.walk.state_nodes == case.states
    np.testing.assert_allclose(case.walk.transition_matrix().toarray(), case.P, atol=1e-14)
    np.testing.assert_allclose(case.walk.volumes, case.v, rtol=1e-10)
    if not case.walk.network.directed:
        np.testing.assert_allclose(case.v @ case.P, case.walk.volumes, rtol=1e-10)


@pytest.mark.parametrize("r", [0.01, 0.4, 1])
def test_the_relaxed_walk_is_a_physical_walk_and_that_a_classical_one(aucs, r):
    A, states = aucs.supra_adjacency().toarray(), aucs.state_nodes
    k, same = A.sum(axis=1), np.array([[a == b for a, _ in states] for b, _ in states])
    coupling = (1 - r) * np.diag(same @ k) + r * same * k
    relaxed, physical = mx.relaxed_walk(aucs, r), mx.physical_walk(aucs, switching=coupling)
    P = relaxed.transition_matrix().toarray()
    np.testing.assert_allclose(physical.transition_matrix().toarray(), P, atol=1e-14)
    np.testing.assert_allclose(physical.volumes, relaxed.volumes, rtol=1e-7)
    for weights, equivalent in (
        (coupling / k @ A, True),
        (coupling @ A, False),
    ):  # the second is as the paper prints it
        assert np.allclose(weights / weights.sum(axis=1, keepdims=True), P) == equivalent


def coupled(*between):
    rows = [
        (a, layer, b, layer, 1) for layer, pairs in {"x": "ab bc ca", "y": "ab bd"}.items() for a, b in pairs.split()
    ]
    return mx.from_pandas(
        pd.DataFrame([*rows, *between], columns=["source", "layer", "target", "target_layer", "weight"])
    )


def test_walks_on_the_networks_own_coupling():
    net = coupled(("a", "x", "a", "y", 2))
    row, to = net.state_nodes.index(("a", "x")), net.state_nodes.index
    assert mx.classical_walk(net).transition_matrix()[row, to(("a", "y"))] == 0.5
    walk = mx.physical_walk(net)
    assert walk.transition_matrix()[row, to(("b", "y"))] == 1
    np.testing.assert_allclose(walk.volumes @ walk.transition_matrix(), walk.volumes)
    profile = mx.ncp(walk)
    assert [mx.conductance(walk, profile.community(k)) for k in profile.sizes] == pytest.approx(profile.conductances)


def test_walks_that_cannot_be_made(aucs):
    with pytest.raises(ValueError, match="needs interlayer edges"):
        mx.physical_walk(aucs)
    with pytest.raises(ValueError, match="different nodes"):
        mx.physical_walk(coupled(("a", "x", "b", "y", 1)))
    with pytest.raises(ValueError, match="Give omega"):
        mx.classical_walk(aucs)
    with pytest.warns(UserWarning, match="ignores the network's own edges"):
        mx.relaxed_walk(coupled(("a", "x", "b", "y", 1)), 0.1)


@pytest.mark.parametrize("value", [-0.1, np.nan, np.inf, "1", True])
def test_bad_couplings(aucs, value):
    with pytest.raises(ValueError, match="omega must be a finite number of at least 0"):
        mx.classical_walk(aucs, value)
    for r in (value, 1.5):
        with pytest.raises(ValueError, match=r"r must be a finite number in \[0, 1\]"):
            mx.relaxed_walk(aucs, r)


def test_a_seed_without_volume_is_explained():
    walk = mx.relaxed_walk(mx.from_pandas([("a", "b", "x"), ("b", "c", "x")], directed=True), 0.1)
    with pytest.raises(ValueError, match="left out of the walk.*no in-strength"):
        mx.aclcut(walk, ("a", "x"))


def test_a_disconnected_network_warns_and_works():
    net = mx.from_pandas([(a, b, "x") for a, b in ["ab", "cd", "de", "ec"]])
    with pytest.warns(UserWarning, match="2 components, and a whole component has conductance 0"):
        best = mx.ncp(mx.relaxed_walk(net, 0.1)).best()
    assert (sorted(best), best.conductance) == ([("a", "x"), ("b", "x")], 0)
