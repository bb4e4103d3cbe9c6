"""Groups are born, die, grow and shrink, and keep their numbers for as long as they live."""

import numpy as np
import pytest
from shapes import blocks, drifting, found, moves, network_of, planted

import multiplexncp as mx

pytestmark = pytest.mark.parametrize("rng", [0, *(pytest.param(rng, marks=pytest.mark.slow) for rng in (1, 2))])


@pytest.mark.parametrize("coupling", ["auto", "ordinal"])
def test_a_group_of_newcomers_is_born_and_one_of_leavers_dies(coupling, rng):
    truth = blocks(4, 12, 8)
    truth[:3, :12] = -1
    truth[6:, 12:24] = -1
    cover = mx.cover(network_of(truth, rng=rng), coupling=coupling)
    assert found(cover) == planted(truth) and moves(cover) == []
    assert cover.layers()["groups"].tolist() == [3, 3, 3, 4, 4, 4, 3, 3]


@pytest.mark.parametrize("step", [1, -1], ids=["birth", "death"])
@pytest.mark.parametrize(("n_groups", "size"), [(3, 16), (5, 12)])
def test_a_group_draws_its_members_from_all_the_others_or_scatters_among_them(n_groups, size, step, rng):
    truth = blocks(n_groups, size, 8)
    truth[4:, ::4] = n_groups
    cover = mx.cover(network_of(truth[::step], rng=rng))
    assert found(cover) == planted(truth[::step])
    assert sorted(moves(cover)) == [(node, 4) for node in range(0, n_groups * size, 4)]


@pytest.mark.parametrize("step", [1, -1], ids=["sheds", "absorbs"])
def test_a_group_keeps_its_number_when_it_sheds_or_absorbs_a_small_one(step, rng):
    truth = blocks(3, 32, 8)
    truth[4:, :8] = 3
    assert found(mx.cover(network_of(truth[::step], rng=rng))) == planted(truth[::step])


@pytest.mark.parametrize("step", [1, -1], ids=["split", "merger"])
def test_three_like_parts_and_their_whole_have_four_numbers(step, rng):
    truth = blocks(3, 30, 8)
    truth[4:, :30] = 3 + np.arange(30) // 10
    assert found(mx.cover(network_of(truth[::step], rng=rng))) == planted(truth[::step])


def test_groups_that_merge_and_part_again_do_not_get_their_old_numbers_back(rng):
    truth = blocks(4, 12, 12)
    truth[4:8, :24] = 4
    truth[8:, :24] += 5
    assert found(mx.cover(network_of(truth, rng=rng), coupling="ordinal")) == planted(truth)


def test_a_node_that_leaves_and_returns_changes_twice(rng):
    truth = blocks(3, 12, 12)
    truth[4:8, 0] = 1
    cover = mx.cover(network_of(truth, rng=rng), coupling="ordinal")
    assert found(cover) == planted(truth) and moves(cover) == [(0, 4), (0, 8)]


def test_fast_drift_is_not_taken_for_a_break(rng):
    truth = drifting(120, 4, 16, persistence=0.8, rng=rng)
    cover = mx.cover(network_of(truth, p_in=0.11, p_out=0.01, rng=rng))
    assert cover.layers()["persistence"].min() > 0.4
