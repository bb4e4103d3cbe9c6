"""Internal conductance and association, against brute force."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from oracle import cases

import multiplexncp as mx
from multiplexncp.profiles import diagnostics


@given(cases(n_nodes=4, n_layers=2))
def test_internal_conductance_against_brute_force(case):
    rows = list(range(len(case.v)))[1:]
    assume(len(rows) > 1)
    flow = (case.v[:, None] * case.P)[1:, 1:]
    W = (flow + flow.T) * (1 - np.eye(len(rows)))
    sides = [np.array(side) for side in itertools.product([False, True], repeat=len(rows))][1:-1]
    truth = min(W[s][:, ~s].sum() / min(W[s].sum(), W[~s].sum()) for s in sides) if case.connected(rows) else 0
    assert mx.internal_conductance(case.walk, case.states[1:]) == pytest.approx(truth)


@pytest.mark.parametrize("n", [10, 160])  # by a dense and by a sparse eigensolver
def test_internal_conductance_finds_the_neck_of_a_barbell(n):
    cliques = [(a, b, 0) for a in range(2 * n) for b in range(a) if (a < n) == (b < n)]
    walk = mx.classical_walk(mx.from_pandas([*cliques, (0, n, 0)]))
    assert mx.internal_conductance(walk, walk.state_nodes) == pytest.approx(1 / (n * (n - 1) + 1))


def test_conductance_ratio(aucs):
    profile = mx.ncp(mx.relaxed_walk(aucs, 0.1))
    community, table = profile.community(30), mx.conductance_ratio(profile, [1, 30])
    assert table["ratio"].tolist() == pytest.approx(
        [1, community.conductance / mx.internal_conductance(profile.walk, community)]
    )
    assert set(profile.dips()) <= set(mx.conductance_ratio(profile)["size"])


def test_association_counts_the_best_sets(aucs, monkeypatch):
    walk, sets = mx.relaxed_walk(aucs, 0.1), []
    diagnostics.sample(diagnostics.Job(walk, 20, 0.998, True, None), "state", 0, 1, 10, False, sets.extend)
    runs_of = [{k for k, best in enumerate(sets) if u in best} for u in range(12)]
    expected = [[len(a & b) / len(a | b) for b in runs_of] for a in runs_of]
    np.testing.assert_allclose(mx.association(walk).iloc[:12, :12], expected, rtol=1e-6)
    monkeypatch.setattr(diagnostics, "MAX_ASSOCIATED", 100)
    np.testing.assert_allclose(mx.association(walk, walk.state_nodes[:12], n_jobs=2), expected, rtol=1e-6)
    with pytest.raises(ValueError, match="limited to 100 state nodes.*members="):
        mx.association(walk)
