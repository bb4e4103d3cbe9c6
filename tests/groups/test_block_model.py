"""The model finds planted groups, and its probabilities are as often right as they say."""

import numpy as np
import pytest
from shapes import drifting, network_of, straying

import multiplexncp as mx
from multiplexncp.studies import comparison


@pytest.mark.parametrize(("mixing", "ratio"), [(0, 0.1), (0.3, 0.03)])
def test_planted_communities_are_found_with_their_strays(mixing, ratio):
    net, planted = mx.planted_multiplex(400, 6, 5, p_in=0.15, p_out=0.15 * ratio, mixing=mixing, rng=5)
    seeds = net.state_nodes[::251]
    partition = mx.cover(net).partition()
    exam = comparison.Exam("planted", net, seeds, [set(planted.community_of(seed)) for seed in seeds])
    assert min(exam.f1(mx.communities_of(net, seeds))) > 0.95
    assert min(exam.f1(partition.index[partition == partition[seed]] for seed in seeds)) > 0.95


@pytest.mark.parametrize("rng", [0, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("model", [drifting, straying])
def test_the_likeliest_group_is_right_as_often_as_stated(model, rng):
    truth = model(500, 5, 8, 0.85, rng)
    table = mx.cover(network_of(truth, 0.035, 0.006, rng)).probabilities().drop_duplicates(["node", "layer"])
    table["truth"] = truth[table["layer"], table["node"]]
    is_right = table["truth"] == table.groupby("community")["truth"].transform(lambda each: each.mode()[0])
    stated = table["probability"]
    assert 0.8 < is_right.mean() < 0.97  # enough errors to judge by
    for low, high in [(0, 0.6), (0.6, 0.9), (0.9, 0.99), (0.99, 1)]:
        chosen = stated.between(low, high, "right")
        deviation = np.sqrt((stated * (1 - stated))[chosen].sum()) / chosen.sum()
        assert is_right[chosen].mean() == pytest.approx(stated[chosen].mean(), abs=0.01 + 3 * deviation)


@pytest.mark.parametrize("rng", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_a_change_is_real_as_often_as_stated(rng):
    truth = drifting(500, 5, 8, 0.85, rng)
    net = network_of(truth, 0.05, 0.006, rng)
    copies = mx.cover(net).partition().reset_index()
    copies["truth"] = truth[copies["layer"], copies["node"]]
    copies["is_real"] = copies.groupby("node")["truth"].diff() != 0
    changes = mx.cover(net).changes().merge(copies)
    is_sure = changes["probability"] > 0.9
    for rows in (changes[is_sure], changes[~is_sure]):
        stated = rows["probability"]
        deviation = np.sqrt((stated * (1 - stated)).sum()) / len(rows)
        assert len(rows) > 50
        assert rows["is_real"].mean() == pytest.approx(stated.mean(), abs=0.01 + 3 * deviation)
