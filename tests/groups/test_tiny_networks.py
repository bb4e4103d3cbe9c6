"""Any network gets an answer, however small or odd, and the answer agrees with itself."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import cases
from shapes import tiny_networks

import multiplexncp as mx
from multiplexncp.groups import community_of

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")]
networks = tiny_networks() | cases(n_nodes=12).map(lambda case: case.walk.network)
couplings = st.sampled_from(["auto", "ordinal", "categorical"])
scales = st.sampled_from([0, -1, 1, 2])


@given(networks, couplings, scales)
def test_the_covers_tables_agree(net, coupling, scale):
    cover = mx.cover(net, coupling=coupling, scale=scale)
    partition = cover.partition()
    placed = partition[partition >= 0].to_dict()
    assert list(partition.index) == net.state_nodes and coupling in ("auto", cover.coupling)
    assert set(placed.values()) == set(range(len(cover)))
    assert all(state in cover[number].members for state, number in placed.items())

    members = {(number, *state) for number, group in enumerate(cover) for state in group}
    assert sorted(cover.to_frame().iloc[:, :3].itertuples(index=False)) == sorted(members)
    stated = cover.probabilities()
    by_state = stated.groupby(["node", "layer"])
    assert by_state["community"].first().to_dict() == placed
    assert (stated["probability"] > 0).all() and (by_state["probability"].sum() < 1 + 1e-5).all()
    for node, layer, before, after, probability in cover.changes().itertuples(index=False):
        assert before != after == placed[node, layer] and before in partition[node].tolist() and 0 < probability <= 1

    layers = cover.layers()
    assert layers.index.equals(net.layers.index) and layers["noise"].between(0, 1).all()
    assert layers["persistence"].dropna().between(0, 1).all() and repr(cover)


@settings(max_examples=40)
@given(networks, couplings)
def test_a_copys_group_is_the_one_that_the_cover_gives_it(net, coupling):
    cover = mx.cover(net, coupling=coupling)
    numbers = cover.partition().iloc[::3]
    for (seed, number), group in zip(numbers.items(), mx.communities_of(net, list(numbers.index), coupling=coupling)):
        assert set(group) == (set(cover[number]) if number >= 0 else {seed})


@given(networks, couplings, scales, st.booleans(), st.data())
def test_any_seed_gets_a_group_that_accounts_for_all_of_it(net, coupling, scale, is_local, data):
    state = data.draw(st.sampled_from(net.state_nodes))
    with patch.object(community_of, "QUICK", 0 if is_local else np.inf):
        of_copy, of_node = mx.communities_of(net, [state, state[0]], coupling=coupling, scale=scale)
    assert state in of_copy.members
    for copy in of_node.seed:
        assert (copy in of_node.members) != (copy in of_node.elsewhere)
    for group in (of_copy, of_node):
        assert len(set(group)) == len(group) == len(group.scores) and repr(group)
        assert all(0 <= share <= 1 + 1e-6 for share in (*group.scores, group.kept, group.chance, group.conductance))
        assert group.layers().index.isin(net.layers.index).all()
