"""Groups are not merged for being small."""

import pytest
from shapes import cliques, nodes

import multiplexncp as mx


@pytest.mark.parametrize("layers", ["x", "xy"])
def test_small_groups_are_not_merged_in_a_large_ring(layers):
    net = mx.from_pandas(cliques(60, 6, layers))  # plain modularity would join them in pairs
    groups = mx.communities_of(net, [0, 9, (15, "x")])
    assert [nodes(group) for group in groups] == [set(range(start, start + 6)) for start in (0, 6, 12)]
    assert len(mx.cover(net)) == 60
