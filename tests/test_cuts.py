import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import cases

import multiplexncp as mx
from multiplexncp import diffusion, textbook

randoms = st.integers(0, 2**32).map(np.random.default_rng)


def seed_vector(case, random):
    rows = random.permutation(len(case.v))[: random.integers(1, 3)]
    return [case.states[u] for u in rows], np.isin(np.arange(len(case.v)), rows) / len(rows)


@given(cases(), randoms)
def test_conductance_and_pagerank_match_their_definitions(case, random):
    rows = random.permutation(len(case.v))[: random.integers(1, len(case.v) + 1)]
    assert mx.conductance(case.walk, [case.states[u] for u in rows]) == pytest.approx(case.conductance(rows), abs=1e-12)
    seed, s = seed_vector(case, random)
    for gamma in (0.5, 0.998):
        np.testing.assert_allclose(mx.pagerank(case.walk, seed, gamma=gamma), case.ppr(s, gamma), atol=1e-12)


@settings(max_examples=150)
@given(cases(), randoms, st.sampled_from([0, 0.85, 0.998]), st.sampled_from([0.3, 1e-2, 1e-5]))
def test_the_push_keeps_its_invariant_and_bound(case, random, gamma, epsilon):
    seed, s = seed_vector(case, random)
    p, e = mx.approximate_pagerank(case.walk, seed, epsilon, gamma=gamma)
    np.testing.assert_allclose(p, case.ppr(s - e, gamma), atol=1e-11)
    assert (e < epsilon * case.v).all() and (e >= 0).all()


@settings(max_examples=100)
@given(cases(), randoms)
def test_so_does_every_lane_when_continued(case, random):
    walk, seeds = case.walk, [seed_vector(case, random) for _ in range(16)]
    with diffusion.diffusion(walk, "float32") as run:
        for epsilons in ([0.2], [0.2, 0.05, 1e-3]):  # the second run reuses the workspace
            sets, wanted = [walk._find(seed) for seed, _ in seeds], np.ones((len(epsilons), 16), bool)
            run.run(sets, np.array(epsilons), 0.998, wanted, len(case.v))
            for (_, s), p, e in zip(seeds, run.mass.pagerank[walk._kept].T, run.mass.residual[walk._kept].T):
                np.testing.assert_allclose(p, case.ppr(s - e, 0.998), atol=1e-4)
                assert (e < epsilons[-1] * case.v).all()


@given(cases(), randoms)
def test_the_textbook_push_keeps_them_too(case, random):
    _, s = seed_vector(case, random)
    p, e = textbook.appr(case.walk.transition_matrix(), case.v, s, 0.9, 0.01)
    np.testing.assert_allclose(p, case.ppr(s - e, 0.9), atol=1e-12)
    assert (e < 0.01 * case.v).all()


@settings(max_examples=400)
@given(cases(n_nodes=12), randoms)
def test_the_sweep_matches_the_definitions_on_any_ranking(case, random):
    scores = random.random(len(case.v)) + 0.1
    order = np.argsort(-scores).tolist()
    prefixes = [order[:k] for k in range(1, len(order) + 1) if case.fits(order[:k])]
    everything, connected = (mx.sweep_cut(case.walk, scores, connected=flag) for flag in (False, True))
    assert everything.conductances == pytest.approx([case.conductance(rows) for rows in prefixes], abs=1e-11)
    assert connected.sizes.tolist() == [len(rows) for rows in prefixes if case.connected(rows)]
    if not case.leak:
        plain = textbook.sweep_cut(case.walk.transition_matrix(), case.v, scores)[1]
        assert everything.conductances == pytest.approx(plain, abs=1e-11)


@pytest.mark.parametrize("make", [mx.classical_walk, mx.relaxed_walk])
def test_the_kernels_find_what_the_plain_version_finds(aucs, make):
    walk, seed = make(aucs, 0.5), ("U1", "lunch")
    order, phi = textbook.aclcut(walk.transition_matrix(), walk.volumes, [walk.state_nodes.index(seed)], 0.8, 1e-7)
    plain = {walk.state_nodes[u] for u in order[: np.argmin(phi) + 1]}
    lanes = mx.local_ncp(walk, seed, epsilons=[1e-7], gamma=0.8).best()
    for fast in (mx.aclcut(walk, seed, 1e-7, gamma=0.8), lanes):
        assert set(fast) == plain and fast.conductance == pytest.approx(min(phi))
        exact = dict(zip(walk.state_nodes, mx.pagerank(walk, seed, gamma=0.8) / walk.volumes))
        assert fast.scores == pytest.approx([exact[state] for state in fast], abs=1e-6)


def test_a_diffusion_stays_local_in_a_long_ring():
    n = 20_000
    walk = mx.classical_walk(mx.from_pandas([(i, (i + 1) % n, layer) for i in range(n) for layer in "xy"]), 1)
    p, e = mx.approximate_pagerank(walk, 0, 0.01)  # it spreads to both ends of the index range
    reached = np.flatnonzero(p + e) // 2
    assert reached.max() == n - 1 and np.minimum(reached, n - reached).max() < 100
    assert p.sum() + e.sum() == pytest.approx(1) and e.max() < 0.01
