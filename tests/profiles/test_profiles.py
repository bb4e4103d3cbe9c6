import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from oracle import cases

import multiplexncp as mx
from multiplexncp.baseline import Baseline
from multiplexncp.kernels import diffusion
from multiplexncp.profiles import sampling


@pytest.mark.slow
@given(cases(n_nodes=5, n_layers=2))
def test_profiles_against_brute_force(case):
    seed = case.walk.state_nodes[:2]
    found = [(mx.ncp(case.walk, seeding), ()) for seeding in ("state", "physical")]
    for profile, pinned in [*found, (mx.local_ncp(case.walk, seed), case.rows(seed))]:
        case.check(profile, pinned)
        truth = case.exhaustive(pinned)
        assert all(value >= truth[size] - 1e-9 for size, value in zip(profile.sizes, profile.conductances))
    case.check(mx.ncp(case.walk, connected=False), connected=False)


@given(cases(n_nodes=30))
def test_every_set_is_valid_on_larger_networks(case):
    case.check(mx.ncp(case.walk))


@pytest.mark.parametrize("make", [mx.classical_walk, mx.relaxed_walk])
def test_an_obvious_community_is_found(make):
    cliques = [(a, b, layer) for a in range(12) for b in range(a) if (a < 5) == (b < 5) for layer in "xy"]
    best = mx.ncp(make(mx.from_pandas([*cliques, (0, 5, "x")]), 1)).best()
    assert set(best) == {(node, layer) for node in range(5) for layer in "xy"}


def test_results_depend_on_rng_alone(aucs, monkeypatch):
    walk = mx.relaxed_walk(aucs, 0.1)
    one = mx.ncp(walk, rng=3).to_frame()
    assert not one.equals(mx.ncp(walk, rng=4).to_frame())
    monkeypatch.setattr(diffusion, "BUDGET", 3000)  # nor on how often the kernels return to Python
    for n_jobs in (2, 5):
        pd.testing.assert_frame_equal(mx.ncp(walk, rng=3, n_jobs=n_jobs).to_frame(), one, check_exact=True)


@pytest.mark.parametrize("make", [mx.classical_walk, mx.relaxed_walk])
def test_a_seeds_profile_does_not_depend_on_its_batch(aucs, make):
    walk = make(aucs, 0.3)
    seeds = [*walk.state_nodes[::7], "U1", [("U1", "work"), "U10"]]
    for seed, together in zip(seeds, mx.local_ncps(walk, seeds, n_jobs=2), strict=True):
        pd.testing.assert_frame_equal(mx.local_ncp(walk, seed).to_frame(), together.to_frame(), check_exact=True)


def test_each_state_node_is_a_seed_or_often_visited_at_each_epsilon(aucs, monkeypatch):
    walk, run = mx.relaxed_walk(aucs, 0.1), sampling.Job.run
    seeded, visited = np.zeros((20, aucs.n_state_nodes), bool), np.zeros((20, aucs.n_state_nodes), int)

    def watched(job, seeds, wanted, *rest):
        found, best = run(job, seeds, wanted, *rest)
        seeded[: len(wanted), [seed.states[0] for seed in seeds]] = wanted
        np.add.at(visited, (np.repeat(best.first_levels, best.sizes), best.members), 1)
        return found, best

    monkeypatch.setattr(sampling.Job, "run", watched)
    epsilons = mx.ncp(walk).settings["epsilons"]
    assert epsilons == pytest.approx(np.geomspace(1 / walk.volumes.max(), 1 / walk.volumes.sum(), 20))
    assert (seeded | (visited >= 10)).all() and not seeded.all()


def test_as_good_as_the_textbook_baseline(aucs):
    walk = mx.classical_walk(aucs, 1)
    record = Baseline(walk).ncp()
    theirs = pd.DataFrame({"size": np.arange(1, len(record) + 1), "conductance": record})[np.isfinite(record)]
    assert 0.9 < mx.ncp(walk).ratio(theirs) < 1.05


def test_max_size_bounds_each_diffusion_and_still_skips_seeds(monkeypatch):
    n = 4000
    walk = mx.classical_walk(mx.from_pandas([(i, (i + k) % n, 0) for i in range(n) for k in range(1, 6)]))
    run, seeds, reached = diffusion.Diffusion.run, [], []

    def watched(workspace, batch, *arguments, **options):
        result = run(workspace, batch, *arguments, **options)
        seeds.extend(batch if len(arguments[2]) == 12 else [])  # those sent towards the finest epsilon
        reached.append(np.count_nonzero(workspace.mass.pagerank, axis=0).max())
        return result

    monkeypatch.setattr(diffusion.Diffusion, "run", watched)
    profile = mx.ncp(walk, epsilons=np.geomspace(0.1, 1e-7, 12), max_size=40, visits=2)
    assert profile.best().conductance == pytest.approx(30 / 400)  # 40 in a row
    assert max(reached) < 600 and len(seeds) < n / 4


def test_weights_of_wildly_different_sizes():
    edges = [(a, b, 0, 1e30) for a, b in ["ab", "bc", "ca", "cd", "de", "ef", "fd"]] + [("f", "g", 0, 1e-30)]
    assert mx.ncp(mx.classical_walk(mx.from_pandas(edges))).best().conductance == pytest.approx(1 / 7)


def test_limits_take_effect(aucs):
    walk = mx.relaxed_walk(aucs, 0.1)
    assert mx.ncp(walk, max_size=12).sizes.max() == mx.local_ncp(walk, ("U1", "work"), max_size=12).sizes.max() == 12
    assert len(mx.aclcut(walk, ("U1", "work"), max_size=12)) <= 12
    assert set(mx.ncp(walk, epsilons=[0.05, 0.01]).to_frame()["epsilon"]) == {0.05, 0.01}
    precise = mx.local_ncp(walk, "U1", gamma=0.9999, epsilons=3).best()  # in float64
    assert precise.conductance == pytest.approx(mx.conductance(walk, precise))


@pytest.mark.parametrize(
    "options",
    [
        {"seeding": "fysical"},
        {"epsilons": []},
        {"epsilons": [0]},
        {"gamma": 1},
        {"n_jobs": 0},
        {"max_size": 0},
        {"visits": 0},
    ],
)
def test_bad_options_are_named(aucs, options):
    with pytest.raises(ValueError, match=next(iter(options)).rstrip("s")):
        mx.ncp(mx.relaxed_walk(aucs, 0.1), **options)


def test_a_missing_size_and_an_empty_profile(aucs):
    walk = mx.relaxed_walk(aucs, 0.1)
    with pytest.raises(ValueError, match="no community of size 200. Its sizes run from 1 to 12; the nearest: 12"):
        mx.ncp(walk, max_size=12).community(200)
    with pytest.raises(ValueError, match="profile is empty"):
        mx.local_ncp(walk, walk.state_nodes).best()


def test_describing_a_community():
    cliques = [(a, b, layer) for a in range(9) for b in range(a) if (a < 3) == (b < 3) for layer in "xy"]
    profile = mx.ncp(mx.classical_walk(mx.from_pandas([*cliques, (0, 5, "x")]), 1))
    best = profile.best()
    assert profile.dips()[0] == 6 and best.layers().to_numpy().tolist() == [[3, 9], [3, 9]]
    assert (best.coherence(), best.completeness()) == (1, 2 / 8)
    assert best.to_frame()["score"].is_monotonic_decreasing
