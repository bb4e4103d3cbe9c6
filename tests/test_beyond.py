"""Refinement, the diagnostics, and saved profiles."""

import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from oracle import cases

import multiplexncp as mx
from multiplexncp import diagnostics


@settings(max_examples=80)
@given(cases(n_nodes=16))
def test_refined_sets_are_valid_and_nowhere_worse(case):
    seed = case.states[-2:]
    for profile, pinned in ((mx.ncp(case.walk, epsilons=3), ()), (mx.local_ncp(case.walk, seed), case.rows(seed))):
        if len(profile):
            before, refined = profile.to_frame(), mx.refine(profile)
            case.check(refined, pinned)
            assert before.equals(profile.to_frame())
            assert all(
                refined.community(k).conductance <= value for k, value in zip(profile.sizes, profile.conductances)
            )


def test_refinement_against_brute_force():
    optimal = {"sampled": [], "refined": []}

    @given(cases(n_nodes=5, n_layers=2))
    def compare(case):
        sampled, truth = mx.ncp(case.walk), case.exhaustive()
        assume(len(sampled))
        for name, profile in (("sampled", sampled), ("refined", mx.refine(sampled))):
            found = dict(zip(profile.sizes, profile.conductances))
            assert all(value > truth[size] - 1e-9 for size, value in found.items())
            optimal[name] += [found.get(size, 2) < value + 1e-9 for size, value in truth.items()]

    compare()
    assert np.mean(optimal["refined"]) > max(0.95, np.mean(optimal["sampled"]))


def test_refinement_repeats_and_respects_max_size(aucs):
    profile = mx.ncp(mx.classical_walk(aucs, 0.1), max_size=30)
    refined = mx.refine(profile)
    assert refined.to_frame().equals(mx.refine(profile).to_frame()) and refined.sizes.max() == 30
    again = mx.refine(refined, rng=1).community(25)
    assert again.conductance == pytest.approx(mx.conductance(profile.walk, again))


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
    diagnostics.sample(walk, "state", 0, 1, 20, 0.998, 10, None, True, False, sets.extend)
    runs_of = [{k for k, best in enumerate(sets) if u in best} for u in range(12)]
    expected = [[len(a & b) / len(a | b) for b in runs_of] for a in runs_of]
    np.testing.assert_allclose(mx.association(walk).iloc[:12, :12], expected, rtol=1e-6)
    monkeypatch.setattr(diagnostics, "MAX_ASSOCIATED", 100)
    np.testing.assert_allclose(mx.association(walk, walk.state_nodes[:12], n_jobs=2), expected, rtol=1e-6)
    with pytest.raises(ValueError, match="limited to 100 state nodes.*members="):
        mx.association(walk)


def odd_walk():
    labels = ["NA", "007", 7, ("t", 1), "São Paulo", 2.5]
    return mx.relaxed_walk(
        mx.from_pandas([(a, b, layer) for a, b in itertools.pairwise(labels) for layer in ("x", 0)]), 0.2
    )


def assert_same(loaded, profile):
    pd.testing.assert_frame_equal(loaded.to_frame(), profile.to_frame(), check_exact=True)
    for a, b in zip(map(loaded.community, loaded.sizes), map(profile.community, profile.sizes)):
        assert (a.members, a.seed, a.epsilon) == (b.members, b.seed, b.epsilon)
        np.testing.assert_array_equal(a.scores, b.scores)


def test_profiles_survive_saving(aucs, tmp_path):
    walk, path = mx.classical_walk(aucs, 1), tmp_path / "profile"
    for profile in (
        mx.refine(mx.ncp(walk)),
        mx.local_ncp(walk, "U1"),
        mx.local_ncp(walk, walk.state_nodes),
        mx.ncp(odd_walk()),
    ):
        mx.save_profile(profile, path)
        mx.save_profile(mx.load_profile(path), path)
        assert_same(mx.load_profile(path), profile)
    assert_same(mx.refine(mx.load_profile(path, odd_walk())), mx.refine(profile))
    with pytest.raises(ValueError, match="without its walk"):
        mx.refine(mx.load_profile(path))
    with pytest.raises(ValueError, match="another r and network"):
        mx.load_profile(path, mx.relaxed_walk(aucs, 0.1))


def test_a_file_of_format_version_1_opens():
    profile = mx.load_profile(Path(__file__).with_name("profile_v1.npz"), odd_walk())
    assert profile.sizes.tolist() == [1, 2, 3, 4, 5, 6]
    for community in map(profile.community, profile.sizes):
        assert community.conductance == pytest.approx(mx.conductance(profile.walk, community))


def test_damaged_and_future_files_are_refused(tmp_path):
    path = tmp_path / "profile.npz"
    np.savez(
        path, header=np.frombuffer(json.dumps({"format": "multiplexncp profile", "version": 2}).encode(), np.uint8)
    )
    with pytest.raises(ValueError, match="version 2.*Upgrade"):
        mx.load_profile(path)
    for content in (path.read_bytes()[:100], b"", b"size,conductance"):
        path.write_bytes(content)
        with pytest.raises(ValueError, match="not a saved profile"):
            mx.load_profile(path)
