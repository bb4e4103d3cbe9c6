"""Weights, directions, stars and edges between layers."""

import itertools

import numpy as np
import pandas as pd
import pytest
from shapes import COLUMNS, blocks, cliques, edges_of, found, nodes, planted

import multiplexncp as mx


def test_best_friends_do_not_break_up_their_class():
    edges = [(a, b, layer, 1000 if a // 2 == b // 2 else 1) for a, b, layer in cliques(4, 12)]
    assert nodes(mx.community_of(mx.from_pandas(edges), 3)) == set(range(12))


def test_weights_alone_can_make_the_groups():
    pairs = np.argwhere(np.triu(np.random.default_rng(0).random((2, 120, 120)) < 0.3, 1)).tolist()
    net = mx.from_pandas([(a, b, layer, 3 if a // 20 == b // 20 else 1) for layer, a, b in pairs])
    assert len(nodes(mx.community_of(net, 3)) ^ set(range(20))) <= 2


def test_direction_weights_and_other_components_do_no_harm():
    edges = [(a, b, layer, 1e-9 if layer == "x" else 1e6) for a, b, layer in cliques(4, 7)]
    apart = [(100 + a, 100 + b, "x", 1e-9) for a, b in itertools.combinations(range(7), 2)]
    net = mx.from_pandas(edges + apart, directed=True)  # nothing leads to node 0
    assert [nodes(group) for group in mx.communities_of(net, [0, 103])] == [set(range(7)), set(range(100, 107))]


def test_heavy_self_loops_do_no_harm():
    truth = blocks(3, 10, 2)
    loops = [(node, node, 0, 1000) for node in range(0, 30, 2)]
    assert found(mx.cover(mx.from_pandas([(*edge, 1) for edge in edges_of(truth)] + loops))) == planted(truth)


def test_edges_between_layers_can_make_the_groups():
    rows = [(a, "x", b, "y", 1) for a in range(24) for b in range(24, 48) if a // 8 == b // 8 - 3]
    net = mx.from_pandas(pd.DataFrame(rows, columns=COLUMNS))
    assert nodes(mx.community_of(net, 0)) == {*range(8), *range(24, 32)}


@pytest.mark.parametrize(("n_regions", "size"), [(3, 20), (5, 30)])
def test_layers_that_are_stars_show_their_regions_together(n_regions, size):
    region = np.arange(n_regions * size) // size
    random = np.random.default_rng(0)
    rows = []
    for hub in range(0, len(region), 3):
        is_served = random.random(len(region)) < np.where(region == region[hub], 0.8, 0.02)
        rows += [(hub, node, f"from {hub}") for node in np.flatnonzero(is_served).tolist() if node != hub]
    cover = mx.cover(mx.from_pandas(rows))
    assert {frozenset(nodes(group)) for group in cover} == {frozenset(np.flatnonzero(region == k)) for k in region}
    assert "pooled" in repr(cover) and cover.changes().empty
    assert cover.layers().index.equals(cover.network.layers.index)
