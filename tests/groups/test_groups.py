"""A node's group and the cover, against planted truths, known labels and the definitions."""

import itertools
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from oracle import cases
from scipy.spatial import KDTree

import multiplexncp as mx
from multiplexncp.studies import comparison, timing


def cliques(n, size, layers="xy"):
    """A ring of cliques, with one edge from each to the next."""
    inside = [(a, b) for a, b in itertools.combinations(range(n * size), 2) if a // size == b // size]
    ring = [(k * size, (k + 1) % n * size + 1) for k in range(n)]
    return [(a, b, layer) for a, b in inside + ring for layer in layers]


def nodes(group):
    return {node for node, _ in group}


@pytest.mark.parametrize("layers", ["x", "xy"])
def test_small_groups_are_not_merged_in_a_large_ring(layers):
    net = mx.from_pandas(cliques(60, 6, layers))  # plain modularity would join them in pairs
    assert [nodes(group) for group in mx.communities_of(net, [0, 9, (15, "x")])] == [
        set(range(start, start + 6)) for start in (0, 6, 12)
    ]
    assert len(mx.cover(net)) == 60


@pytest.mark.parametrize(("mixing", "ratio"), [(0, 0.1), (0.3, 0.03)])
def test_planted_communities_are_found_with_their_strays(mixing, ratio):
    net, planted = mx.planted_multiplex(400, 6, 5, p_in=0.15, p_out=0.15 * ratio, mixing=mixing, rng=5)
    seeds, parts = net.state_nodes[::251], mx.cover(net).partition()
    exam = comparison.Exam("planted", net, seeds, [set(planted.community_of(seed)) for seed in seeds])
    assert min(exam.f1(mx.communities_of(net, seeds))) > 0.95
    assert min(exam.f1(parts.index[parts == parts[seed]] for seed in seeds)) > 0.95


def test_it_beats_leiden_on_the_department():
    scores = comparison.marks(comparison.real_exam("aucs", 100, 0)).groupby("method")["f1"].mean()
    assert min(scores["community_of"], scores["cover"]) > scores["Leiden"] + 0.05 > scores["lowest point"] + 0.25


def test_a_layer_of_noise_is_outvoted_and_carries_nothing():
    noise = [(a, b, "noise") for a, b in np.random.default_rng(0).integers(48, size=(600, 2)).tolist() if a < b]
    group = mx.community_of(mx.from_pandas([*cliques(6, 8, "x"), *dict.fromkeys(noise)]), 3)
    assert (nodes(group), group.carried_by, group.stands_out) == (set(range(8)), ["x"], True)


def test_best_friends_do_not_break_up_their_class():
    edges = [(a, b, layer, 1000 if a // 2 == b // 2 else 1) for a, b, layer in cliques(4, 12)]
    assert nodes(mx.community_of(mx.from_pandas(edges), 3)) == set(range(12))


def test_weights_alone_can_make_the_groups():
    pairs = np.argwhere(np.triu(np.random.default_rng(0).random((2, 120, 120)) < 0.3, 1)).tolist()
    net = mx.from_pandas([(a, b, layer, 3 if a // 20 == b // 20 else 1) for layer, a, b in pairs])
    assert len(nodes(mx.community_of(net, 3)) ^ set(range(20))) <= 2


@pytest.mark.parametrize("p", [0.02, 0.1])
def test_nothing_stands_out_in_a_random_network(p):
    net, _ = mx.planted_multiplex(300, 3, p_in=p, p_out=p, rng=2)
    with pytest.warns(UserWarning, match="Nothing stands out"):
        group = mx.community_of(net, (0, 0))
    with pytest.warns(UserWarning, match="Nothing stands out"):
        cover = mx.cover(net)
    assert (group.members, group.stands_out, len(cover), set(cover.partition())) == ([(0, 0)], False, 0, {-1})
    assert cover.to_frame().empty and "nothing stands out" in repr(cover) and "nothing stands out" in repr(group)


def test_kept_and_chance_follow_their_definitions(aucs):
    group, edges = mx.community_of(aucs, "U1"), aucs.to_pandas()
    ends = pd.DataFrame(
        {end: [state in group.members for state in zip(edges[end], edges["layer"])] for end in ("source", "target")}
    )
    own, total = ends.sum(axis=1).groupby(edges["layer"]).sum(), 2 * edges["layer"].value_counts()
    assert group.kept == pytest.approx(2 * ends.all(axis=1).sum() / own.sum())
    assert group.chance == pytest.approx((own**2 / total).sum() / own.sum())
    assert group.conductance == pytest.approx(mx.conductance(mx.relaxed_walk(aucs, 0.5), group))


def test_a_large_network_is_read_only_near_the_seed(monkeypatch):
    net, take, sizes = timing.ring(60_000), survey.Survey.surroundings, []
    monkeypatch.delattr(survey.Survey, "read_all")
    monkeypatch.setattr(
        survey.Survey, "surroundings", lambda self, seed, size: sizes.append(size) or take(self, seed, size)
    )
    assert nodes(mx.community_of(net, (250, 3))) == set(range(200, 300)) and sizes == [1024]


def test_a_group_larger_than_the_first_look_is_not_taken_for_one_of_its_clumps():
    blob = np.arange(4200) // 700
    points = np.random.default_rng(0).standard_normal((4200, 6)) + 4 * np.eye(6)[blob]
    nearest = KDTree(points).query(points, 11)[1][:, 1:].tolist()
    net = mx.from_pandas(sorted({(min(a, b), max(a, b), "x") for a, row in enumerate(nearest) for b in row}))
    for k, group in enumerate(mx.communities_of(net, range(0, 4200, 700))):
        assert len(nodes(group) ^ set(np.flatnonzero(blob == k))) < 100


def test_the_cover_depends_on_rng_alone():
    def parts(n_jobs):  # a new network each time, since a network remembers its last reading
        return mx.cover(mx.datasets.load("aucs"), rng=3, n_jobs=n_jobs).to_frame()

    pd.testing.assert_frame_equal(parts(1), parts(3))


def test_direction_weights_and_other_components_do_no_harm():
    edges = [(a, b, layer, 1e-9 if layer == "x" else 1e6) for a, b, layer in cliques(4, 7)]
    apart = [(100 + a, 100 + b, "x", 1e-9) for a, b in itertools.combinations(range(7), 2)]
    net = mx.from_pandas(edges + apart, directed=True)  # nothing leads to node 0
    assert [nodes(group) for group in mx.communities_of(net, [0, 103])] == [set(range(7)), set(range(100, 107))]


def test_edges_between_layers_can_make_the_groups():
    rows = [(a, "x", b, "y", 1) for a in range(24) for b in range(24, 48) if a // 8 == b // 8 - 3]
    net = mx.from_pandas(pd.DataFrame(rows, columns=["source", "layer", "target", "target_layer", "weight"]))
    assert nodes(mx.community_of(net, 0)) == {*range(8), *range(24, 32)}


def test_an_experts_options(aucs):
    sizes = [len(mx.community_of(aucs, "U54", scale=scale)) for scale in (-1, 0, 1)]
    assert sizes[0] < sizes[1] < sizes[2]
    walk = mx.classical_walk(aucs, 5)
    fixed = mx.community_of(aucs, "U54", walk=walk)
    assert fixed.walk is walk and fixed.conductance == pytest.approx(mx.conductance(walk, fixed))
    assert {"U1", "U54"} <= nodes(mx.community_of(aucs, ["U1", "U54"]))
    with pytest.raises(TypeError, match="pass walk.network"):
        mx.community_of(walk, "U1")


@given(cases(n_nodes=12))
def test_any_small_network_gets_an_answer(case):
    net = case.walk.network
    with warnings.catch_warnings(action="ignore"):
        groups, cover = mx.communities_of(net, net.state_nodes), mx.cover(net)
    assert all(seed in group.members for seed, group in zip(net.state_nodes, groups))
    assert list(cover.partition().index) == net.state_nodes
    assert all(state in cover[number].members for state, number in cover.partition().items() if number >= 0)
