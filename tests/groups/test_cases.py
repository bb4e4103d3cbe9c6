"""Shapes that users' data has: each as a file in ``cases/``, and generated at other sizes."""

import kinds
import numpy as np
import pandas as pd
import pytest
from shapes import blocks, case, edges_of, found, in_layer, moves, network_of, nodes, planted, straying

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
draws = pytest.mark.parametrize("rng", [0, *(pytest.param(rng, marks=pytest.mark.slow) for rng in (1, 2))])


def sizes(*shapes):
    return pytest.mark.parametrize("shape", shapes, ids=str)


@pytest.mark.parametrize("name", ["split_and_merge", "mover", "drift", "correlations", "overlap"])
def test_a_file_gives_exactly_its_groups(name):
    net, truth = case(name)
    assert found(mx.cover(net)) == truth


@pytest.mark.parametrize("name", ["coarse_layer", "dense_layer"])
def test_a_file_gives_each_layer_its_own_groups(name):
    net, truth = case(name)
    cover = mx.cover(net)
    for layer in net.layers.index:
        assert in_layer(cover, layer) == in_layer(truth, layer)


def test_the_files_changes_are_in_the_right_week():
    assert moves(mx.cover(case("mover")[0])) == [("n00", "week9")]
    assert mx.cover(case("split_and_merge")[0]).changes()["layer"].tolist() == ["week5"] * 32


@draws
@sizes((8, 8, 0), (6, 6, 0), (10, 3, 1), (12, 12, 2), (40, 4, 1))
def test_a_merger_and_a_split_give_new_numbers_and_the_other_groups_keep_theirs(shape, rng):
    size, n_layers, _ = shape
    net, truth = kinds.split_and_merge(*shape, rng)
    cover = mx.cover(net)
    assert found(cover) == planted(truth)
    assert sorted(moves(cover)) == [(node, n_layers // 2) for node in range(4 * size)]


@draws
def test_two_layers_show_a_merger_and_a_split_and_are_in_time_on_request(rng):
    net, truth = kinds.split_and_merge(10, 2, 0, rng)
    assert [in_layer(mx.cover(net), layer) for layer in (0, 1)] == [in_layer(planted(truth), layer) for layer in (0, 1)]
    assert found(mx.cover(net, coupling="ordinal")) == planted(truth)


@draws
@sizes((3, 8, 16), (2, 8, 6), (2, 20, 10), (10, 10, 4), (3, 8, 60))
def test_one_mover_is_the_only_change(shape, rng):
    net, truth = kinds.mover(*shape, rng)
    cover = mx.cover(net)
    assert (cover.coupling, moves(cover)) == ("ordinal", [(0, len(truth) // 2)])
    assert found(cover) == planted(truth)


@draws
@sizes((3, 8, 9), (2, 10, 11), (5, 12, 25), (3, 30, 8), (3, 8, 40))
def test_groups_keep_their_numbers_while_all_their_members_change(shape, rng):
    net, truth = kinds.drift(*shape, rng)
    assert (truth[0] != truth[-1]).all()
    assert found(mx.cover(net)) == planted(truth)


@draws
@sizes((2, 2, 8), (2, 3, 10), (5, 2, 12), (2, 4, 12), (2, 2, 50))
def test_a_coarse_layer_has_fewer_groups_than_a_fine_one(shape, rng):
    net, truth = kinds.coarse_layer(*shape, rng)
    cover = mx.cover(net)
    assert [in_layer(cover, "coarse"), in_layer(cover, "fine")] == [in_layer(planted(truth), k) for k in (0, 1)]
    assert cover.layers()["groups"].to_dict() == {"coarse": shape[0], "fine": shape[0] * shape[1]}


@draws
@sizes((3, 8), (2, 10), (3, 30), (6, 12))
def test_a_dense_layer_has_its_own_groups_in_its_weights(shape, rng):
    net, truth = kinds.dense_layer(*shape, rng)
    cover = mx.cover(net)
    assert [in_layer(cover, "similar"), in_layer(cover, "talks")] == [in_layer(planted(truth), k) for k in (0, 1)]


@draws
@sizes((3, 8, 2), (2, 8, 1), (10, 8, 4), (3, 40, 1), (4, 5, 6))
def test_correlations_have_groups(shape, rng):
    net, truth = kinds.correlated(*shape, rng)
    assert found(mx.cover(net)) == planted(truth)


@draws
@sizes((3, 8, 2), (2, 10, 2), (3, 12, 1), (3, 30, 2), (8, 10, 6), (4, 8, 12))
def test_a_node_of_two_groups_is_in_both_in_every_layer_and_never_changes(shape, rng):
    net, truth = kinds.overlap(*shape, rng)
    cover = mx.cover(net)
    for layer in net.layers.index:
        assert in_layer(cover, layer) == set(map(frozenset, truth))
    assert moves(cover) == []


def test_a_node_of_two_groups_has_two_rows_and_one_number():
    net, _ = case("overlap")
    cover = mx.cover(net)
    partition = cover.partition()
    numbers = cover.to_frame().groupby(["node", "layer"])["community"].agg(set)
    assert set(numbers.index[numbers.map(len) == 2]) == {(f"both{k}", x) for k in (0, 1) for x in ("mail", "talk")}
    assert numbers["both0", "mail"] == {partition["n00", "mail"], partition["n08", "mail"]}
    assert list(partition.index) == net.state_nodes
    assert all(number in numbers[state] for state, number in partition.items())
    assert "2 nodes in two groups" in repr(cover)


@draws
@pytest.mark.parametrize("names", [[0, 1, 2, 3], ["rail", "air", "sea", "bus"]], ids=["in time", "without order"])
def test_a_node_whose_copies_differ_is_in_one_group_a_layer_beside_a_node_of_two(names, rng):
    truth = blocks(3, 14, 4)
    truth[2:, 0] = 1
    both = [(42, node, name) for name in names for node in range(14, 42) if node % 7]
    cover = mx.cover(mx.from_pandas(edges_of(truth, rng=rng, names=names) + both))
    table = cover.to_frame()
    assert table.loc[table.duplicated(["node", "layer"]), "node"].tolist() == [42] * 4
    partition = cover.partition()
    assert [partition[0, name] for name in names] == [partition[k, name] for k, name in zip((1, 1, 14, 14), names)]


def check_that_the_order_of_the_rows_changes_nothing(edges, rng):
    shuffled = edges.sample(frac=1, random_state=rng)
    is_turned = np.arange(len(edges)) % 2 == 0
    shuffled.loc[is_turned, ["source", "target"]] = shuffled.loc[is_turned, ["target", "source"]].to_numpy()
    one, other = (mx.cover(mx.from_pandas(rows)) for rows in (edges, shuffled))
    assert len(one) > 1
    for name in ("to_frame", "probabilities", "changes"):
        tables = [getattr(cover, name)() for cover in (one, other)]
        pd.testing.assert_frame_equal(*(table.sort_values(list(table), ignore_index=True) for table in tables))
    pd.testing.assert_frame_equal(one.layers(), other.layers(), check_like=True)


@draws
@pytest.mark.parametrize("name", ["aucs", "airlines"])
def test_shuffled_rows_of_a_real_network_give_the_same_cover(name, rng, request):
    check_that_the_order_of_the_rows_changes_nothing(request.getfixturevalue(name).to_pandas(), rng)


@draws
@pytest.mark.parametrize("names", [[9, 10, 11, 12], ["rail", "air", "sea", "bus"]], ids=["in time", "without order"])
def test_shuffled_rows_of_a_faint_weighted_network_give_the_same_cover(names, rng):
    edges = network_of(straying(90, 4, 4, 0.8, rng), 0.25, 0.04, rng, names).to_pandas()
    edges["weight"] = np.random.default_rng(rng).lognormal(size=len(edges))
    check_that_the_order_of_the_rows_changes_nothing(edges, rng)


@pytest.mark.parametrize("factors", [{"work": 10}, {"work": 0.1, "lunch": 2}])
@pytest.mark.parametrize("ask", [mx.cover, lambda net: mx.community_of(net, "U1")], ids=["cover", "community_of"])
def test_a_warning_says_that_reweight_does_not_count(aucs, ask, factors):
    with pytest.warns(UserWarning, match="factors of reweight do not count.*factor 0"):
        ask(aucs.reweight(factors))


def test_the_factor_0_leaves_a_layer_out_without_a_warning():
    truth = np.array([np.arange(36) // 12, np.arange(36) % 3])
    cover = mx.cover(network_of(truth, names=["rail", "air"]).reweight({"air": 0}))
    assert {frozenset(nodes(group)) for group in cover} == in_layer(planted(truth), 0)
