"""Sets and seeds in every form: labels, weights and masks."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from oracle import cases, randoms

import multiplexncp as mx


@pytest.fixture(scope="module")
def ring():
    return mx.classical_walk(mx.from_pandas([(i, (i + 1) % 6, "x") for i in range(6)]))


@pytest.mark.parametrize(
    "seed",
    [
        {0: 0.9, 3: 0.1},
        {(0, "x"): 9, 3: 1, 4: 0},
        pd.Series({0: 0.9, 3: 0.1}),
        pd.Series({0: 18, 3: 2}),
        pd.Series({(0, "x"): 9, (3, "x"): 1}),
        pd.Series([0] * 9 + [3], name="node").value_counts(),
        np.array([0.9, 0, 0, 0.1, 0, 0]),
    ],
)
def test_weights_on_a_ring(ring, seed):
    assert mx.pagerank(ring, seed, gamma=0.3)[[0, 3]] == pytest.approx([0.661, 0.078], abs=1e-3)


@settings(max_examples=30)
@given(cases(), randoms)
def test_weighted_seeds_against_a_direct_solve(case, random):
    node, state = case.states[0][0], case.states[-1]
    weight, copies = random.random(), np.array([each == node for each, _ in case.states])
    seed, s = {node: weight, state: 1 - weight}, weight * copies / copies.sum()
    s[-1] += 1 - weight
    np.testing.assert_allclose(mx.pagerank(case.walk, seed, gamma=0.8), case.ppr(s, 0.8), atol=1e-12)
    p, e = mx.approximate_pagerank(case.walk, seed, 0.01, gamma=0.8)
    np.testing.assert_allclose(p, case.ppr(s - e, 0.8), atol=1e-11)
    profile = mx.local_ncp(case.walk, pd.Series(seed), epsilons=[1e-7], gamma=0.8)
    case.check(profile, np.flatnonzero(s))
    if len(profile):
        for found in (profile.best(), mx.aclcut(case.walk, seed, 1e-7, gamma=0.8)):
            assert found.scores == pytest.approx((case.ppr(s, 0.8) / case.v)[case.rows(found)], abs=1e-5, rel=1e-4)


@pytest.mark.parametrize("form", [np.array, list, tuple, pd.Series, np.int8, np.float64])
def test_a_mask_marks_state_nodes(ring, form):
    mask = form([False, False, True, True, True, False])
    assert mx.conductance(ring, mask) == pytest.approx(1 / 3)
    assert mx.aclcut(ring, mask).seed == [(2, "x"), (3, "x"), (4, "x")]
    assert [profile.best().seed for profile in mx.local_ncps(ring, mask)] == [[(k, "x")] for k in (2, 3, 4)]


def test_labels_are_still_labels(ring):
    for labels in ([0, 1], np.array([1, 0]), pd.Series([0, 1], name="node"), pd.Series([(0, "x"), (1, "x")])):
        assert mx.aclcut(ring, labels).seed == [(0, "x"), (1, "x")]
    with pytest.warns(UserWarning, match="read as a list of nodes.*to_dict"):
        assert mx.aclcut(ring, pd.Series([3, 4])).seed == [(3, "x"), (4, "x")]


@pytest.mark.parametrize(
    "seed, message",
    [
        ({0: -1}, "weight of 0 must be a finite number of at least 0"),
        (pd.Series({0: 0.5, 1: np.nan}), "weight of 1 must be a finite number"),
        ({0: "heavy"}, "weight of 0 must be a finite number"),
        ({0: 0}, "no volume or weight"),
        ([True, False], "an entry for each of the 6 walk.state_nodes, but this has 2"),
        ([0, 1, 1, 0], "an entry for each of the 6 walk.state_nodes, but this has 4"),
        ([2, 0, 0, 1, 0, 0], "could be labels, or a weight"),
        (True, "a Boolean where a label was expected"),
        (pd.DataFrame({0: [1]}), "A table is no set"),
    ],
)
def test_what_cannot_be_a_seed(ring, seed, message):
    with pytest.raises(ValueError, match=message):
        mx.pagerank(ring, seed)


def test_one_weighted_seed_is_no_list_of_seeds(ring):
    with pytest.raises(ValueError, match=r"weights of one seed. Write \[seeds\]"):
        mx.local_ncps(ring, {0: 0.9, 3: 0.1})
