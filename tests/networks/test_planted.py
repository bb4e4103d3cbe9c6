import numpy as np
import pytest

import multiplexncp as mx


def test_the_generator_draws_the_model():
    net, planted = mx.planted_multiplex(300, 4, 3, p_in=0.2, p_out=0.01, mixing=0.3, rng=1)
    assert net.n_state_nodes == 1200
    groups, layer = planted.assignment.ravel(), np.tile(np.arange(4), 300)
    A, pairs = net.supra_adjacency().toarray(), np.triu(layer[:, None] == layer, 1)
    assert set(A.ravel()) == {0, 1} and A[pairs].sum() == net.n_edges
    for chosen, p in ((pairs & (groups[:, None] == groups), 0.2), (pairs & (groups[:, None] != groups), 0.01)):
        assert abs(A[chosen].mean() - p) < 4 * np.sqrt(p / chosen.sum())
    assert (planted.assignment != planted.background[:, None]).mean() == pytest.approx(0.3 * 2 / 3, abs=0.04)
    assert planted.community_of((5, 2)) == [
        state for state in net.state_nodes if planted.assignment[state] == planted.assignment[5, 2]
    ]


def test_the_generator_at_its_extremes():
    assert mx.planted_multiplex(12, 2, 3, p_in=1, p_out=1)[0].n_edges == 2 * 66
    sparse_net, _ = mx.planted_multiplex(300_000, 1, 100_000, p_in=0.5, p_out=1e-6)  # 45 billion pairs
    assert sparse_net.n_edges == pytest.approx(300_000**2 / 2 * (0.5e-5 + 1e-6), rel=0.02)
